"""A layout, as it appears in a result.

Axial distances run from the left end of the box, which is the input end. Shafts, stages and pairs have the
numbers that the transmission gives them, a stage's pairs in rising order of ratio.
"""

from typing import Literal

from synth.core.result import Value
from synth.transmission.graph import Path
from synth.transmission.parts import Clutch


class _Stretch(Value):
    centre_mm: float
    width_mm: float

    @property
    def ends_mm(self) -> tuple[float, float]:
        """Its left and right faces."""
        return self.centre_mm - self.width_mm / 2, self.centre_mm + self.width_mm / 2


class Bearing(_Stretch):
    """A bearing. One with no designation is only the room for one. Its loads are the worst of any speed."""

    outer_diameter_mm: float
    pilot_in: int | None = None  # the coaxial shaft inside whose end it sits
    bore_mm: float | None = None  # its shaft's diameter, unless it has to pass over splines
    designation: str | None = None
    life_h: float | None = None
    static_safety: float | None = None
    load_n: float | None = None
    slope_rad: float | None = None


class Splines(Value):
    """A splined stretch of a shaft."""

    start_mm: float
    end_mm: float
    count: int
    minor_diameter_mm: float
    major_diameter_mm: float
    width_mm: float


class Shaft(Value):
    """A shaft on two or three bearings, from left to right.

    `offset_mm` is its distance from shaft 1 in the developed section; `y_mm` and `z_mm` are across and up
    from the housing's corner in the end view.
    """

    number: int
    offset_mm: float
    behind_mm: float | None = None  # of one that is not in the plane of the others
    diameter_mm: float
    start_mm: float
    end_mm: float
    length_mm: float
    bearings: tuple[Bearing, ...]
    y_mm: float | None = None
    z_mm: float | None = None
    bore_mm: float | None = None
    splines: tuple[Splines, ...] | None = None

    @property
    def axis(self) -> complex:
        """Its place, seen from the end."""
        if self.y_mm is not None and self.z_mm is not None:
            return complex(self.y_mm, self.z_mm)
        return complex(self.offset_mm, self.behind_mm or 0)


class Role(Value):
    """A pair that a gear belongs to."""

    stage: int
    pair: int


class Joint(Value):
    """What holds a gear or a sleeve to its shaft. A loose gear turns on a bush."""

    kind: Literal["key", "two keys", "splines", "bush"]
    size: str  # a key's width and height; the count and the two diameters of splines; a bush's diameters
    bore_mm: float  # the largest, for splines
    pressure_mpa: float | None = None


class Gear(Value):
    """A gear. A shared gear has two roles; a fixed gear has no cluster.

    `centre_mm` is the middle of the face. For a sliding gear, add the offset of its cluster's position.
    """

    shaft: int
    teeth: int
    module_mm: float
    face_width_mm: float
    pitch_diameter_mm: float
    tip_diameter_mm: float
    centre_mm: float
    roles: tuple[Role, ...]
    cluster: str | None = None
    profile_shift: float | None = None
    helix_angle_degrees: float | None = None
    joint: Joint | None = None

    @property
    def ends_mm(self) -> tuple[float, float]:
        """Its left and right faces."""
        return self.centre_mm - self.face_width_mm / 2, self.centre_mm + self.face_width_mm / 2


class Position(Value):
    """Where a cluster can rest, measured from the left end of its travel. Neutral engages no pair."""

    name: str
    offset_mm: float
    pair: int | None = None


class Hub(_Stretch):
    """A plain collar."""

    diameter_mm: float


class Cluster(Value):
    """One to three gears that slide as one piece. Its positions are listed from left to right."""

    name: str
    shaft: int
    stage: int
    travel_mm: float
    positions: tuple[Position, ...]
    groove: Hub | None = None  # the end of its hub, where the shift fork runs


class Dogs(Value):
    """The teeth on the face of a loose gear or a cup. The sleeve has as many, which pass between them."""

    count: int
    inner_diameter_mm: float
    outer_diameter_mm: float
    height_mm: float
    pressure_mpa: float


class DogPosition(Position):
    """Where a sleeve can rest, measured from neutral. With a stage, it locks that stage's loose gear."""

    stage: int | None = None
    dogs: Dogs | None = None


class DogClutch(Hub):
    """A sleeve that slides on a shaft, to lock what turns freely beside it. `centre_mm` is its neutral."""

    shaft: int
    name: str
    positions: tuple[DogPosition, ...]
    joint: Joint | None = None
    cup: Hub | None = None  # on the end of the shaft before: it has the dogs, and holds the pilot bearing
    cup_joint: Joint | None = None


class Wall(Value):
    """A wall across the housing. One that is only a bracket for a single shaft names that shaft."""

    start_mm: float
    end_mm: float
    bracket_for: int | None = None


class Housing(Value):
    """The outside of the box, less the ends of the shafts. Its walls are in order from the left."""

    length_mm: float
    width_mm: float
    height_mm: float
    shell_mm: float  # the thickness of its sides, floor and lid
    walls: tuple[Wall, ...]


class Layout(Value):
    """Every shaft, gear and cluster of a box, and its length over the outermost bearings."""

    shafts: tuple[Shaft, ...]
    gears: tuple[Gear, ...]
    clusters: tuple[Cluster, ...]
    clutches: tuple[DogClutch, ...] | None = None
    length_mm: float
    housing: Housing | None = None

    def positions(self, path: Path) -> dict[str, Position]:
        """Where each cluster and then each dog clutch must sit for the power to take this path, by name."""
        engaged, row = {mesh.stage.number: mesh.number for mesh in path.meshes}, {}
        for cluster in self.clusters:
            by_pair = {position.pair: position for position in cluster.positions}
            idle_at = by_pair.get(None, cluster.positions[0])
            row[cluster.name] = by_pair.get(engaged.get(cluster.stage), idle_at)
        direct = {link.driven_shaft.number for link in path.links if isinstance(link, Clutch)}
        for clutch in self.clutches or ():
            idle = "direct" if clutch.shaft in direct else "neutral"
            row[clutch.name] = max(
                clutch.positions, key=lambda at: (at.stage in engaged, at.name == idle, at.name == "neutral")
            )
        return row
