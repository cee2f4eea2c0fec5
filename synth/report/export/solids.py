"""Parts as solids, and as STEP and STL files. Only this module imports build123d."""

import io
import math
import tempfile
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import build123d as cad
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeWire
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepOffsetAPI import BRepOffsetAPI_ThruSections
from OCP.StlAPI import StlAPI_Writer

from synth.core.clock import Clock
from synth.core.errors import InputError
from synth.core.result import Result
from synth.elements.gears.outline import Edge
from synth.report.document import describe
from synth.report.plain import printable
from synth.report.shop.assembly import all_wheels, failure, parts_of
from synth.report.shop.parts import Keyway, Kind, Layer, Part
from synth.report.shop.profiles import Profile, Round
from synth.report.shop.wheels import Wheel, check_drawable

_MOST_TEETH = 3000
_SPLINE_STEPS = 7  # of a flank's involute, and of its fillet
_TWIST_STEP_RAD = 0.1  # between the sections that a helical gear is lofted through
_STL_ERROR_MODULES = 0.004
_STL_HEADER_BYTES = 80
_COLOURS: dict[Kind, tuple[float, float, float]] = {
    "gear": (0.35, 0.55, 0.8),
    "cluster": (0.9, 0.6, 0.2),
    "shaft": (0.75, 0.76, 0.78),
    "bearing": (0.3, 0.6, 0.35),
    "key": (0.75, 0.2, 0.15),
    "spacer": (0.5, 0.52, 0.55),
    "circlip": (0.2, 0.2, 0.22),
    "bush": (0.7, 0.5, 0.25),
    "clutch": (0.6, 0.4, 0.7),
    "carrier": (0.55, 0.58, 0.6),
    "housing": (0.55, 0.58, 0.6),
}


def step_file(result: Result) -> bytes:
    """An assembly in mm, whose shafts run along X, with Z up."""
    parts, children = parts_of(result), []
    for part, solid in _solids(parts):
        for axis, turned in part.places:
            at = cad.Location(cad.Plane.YZ) * cad.Location((axis.real, axis.imag, 0), math.degrees(turned))
            child = solid.moved(at)
            child.label = part.name
            child.color = cad.Color(*_COLOURS[part.kind], 0.25 if part.name == "lid" else 1)
            children.append(child)
    Clock(math.inf).report("Writing the STEP file")
    stream = io.BytesIO()
    # Readers make the curves on each face afresh, and writing them doubles the file.
    cad.export_step(cad.Compound(label=_title(result), children=children), stream, write_pcurves=False)
    return stream.getvalue()


def stl_files(result: Result) -> dict[str, bytes]:
    """Each gear and cluster in mm, standing on its larger end."""
    files = {}
    with tempfile.TemporaryDirectory() as folder:
        for part, solid in _solids([part for part in parts_of(result) if part.wheels]):
            if part.layers[-1].outer.diameter_mm > part.layers[0].outer.diameter_mm:
                solid = solid.rotate(cad.Axis.X, 180).translate((0, 0, part.start_mm + part.length_mm))
            else:
                solid = solid.translate((0, 0, -part.start_mm))
            path = Path(folder, f"{part.name}.stl")
            _mesh(solid, _STL_ERROR_MODULES * part.wheels[0].module_mm, path)
            header = printable(failure(result) or f"{part.name}, in mm", "ascii").encode()
            files[path.name] = (
                header.ljust(_STL_HEADER_BYTES)[:_STL_HEADER_BYTES] + path.read_bytes()[_STL_HEADER_BYTES:]
            )
    return files


def _mesh(solid: cad.Solid, error_mm: float, path: Path) -> None:
    """build123d's own export takes the error as a share of each edge's length."""
    BRepMesh_IncrementalMesh(solid.wrapped, error_mm, False, 0.5, False)
    writer = StlAPI_Writer()
    writer.ASCIIMode = False
    if not writer.Write(solid.wrapped, str(path)):
        raise InputError(f"{path.stem} could not be meshed. Use --step, and mesh it in a CAD program.")


def _title(result: Result) -> str:
    words = " ".join(filter(None, [failure(result), describe(result).title]))
    return printable(" ".join(words.split()), "ascii")[:200]


def _solids(parts: list[Part]) -> Iterator[tuple[Part, cad.Solid]]:
    """Each along Z."""
    check_drawable(all_wheels(parts), _MOST_TEETH, "a 3D model")
    for number, part in enumerate(parts, 1):
        Clock(math.inf).report(f"Modelling {part.name}, part {number} of {len(parts)}")
        first, *others = map(_layer, part.layers)
        only_touch = all(left.end_mm <= right.start_mm for left, right in pairwise(part.layers))
        shape: Any = first.fuse(*others, glue=only_touch) if others else first
        if part.dogs:
            shape = shape.fuse(*map(_layer, part.dogs))
        if slots := [slot for keyway in part.keyways for slot in _slots(keyway)]:
            shape = shape.cut(*slots)
        if len(solids := shape.solids()) != 1 or not solids[0].is_valid:
            raise InputError(f"the sizes of {part.name} do not make one solid. `--part-drawings` shows them.")
        yield part, solids[0]


def _layer(layer: Layer) -> Any:
    start, end, outer, holes = layer
    if any(isinstance(profile, Wheel) and profile.twist_rad_mm for profile in (outer, *holes)):
        whole = _prism(outer, start, end)
        return whole.cut(*(_prism(hole, start, end) for hole in holes)) if holes else whole
    face = cad.Face(_wire(outer, start), [_wire(hole, start) for hole in holes])
    return cad.Solid.extrude(face, (0, 0, end - start))


def _prism(profile: Profile, start: float, end: float) -> Any:
    if not isinstance(profile, Wheel):
        return _layer(Layer(start, end, profile))
    twist, section = profile.twist_rad_mm * (end - start), _wire(profile, start)
    steps = max(3, math.ceil(abs(twist) / _TWIST_STEP_RAD))
    loft = BRepOffsetAPI_ThruSections(True, False)
    loft.CheckCompatibility(False)  # or it would join each tooth to the nearest, and not to itself
    for share in (step / steps for step in range(steps + 1)):
        at = cad.Location((0, 0, share * (end - start)), math.degrees(twist * (share - 0.5)))
        loft.AddWire(section.moved(at).wrapped)
    return cad.Compound.cast(loft.Shape())


def _wire(profile: Profile, z: float) -> cad.Wire:
    if isinstance(profile, Round):
        plane = cad.Plane((profile.centre.real, profile.centre.imag, z))
        return cad.Wire.make_circle(profile.size_mm / 2, plane)
    edges = profile.edges(_SPLINE_STEPS) if isinstance(profile, Wheel) else profile.edges()
    wire = BRepBuilderAPI_MakeWire()  # build123d would sort the edges first, which takes seconds for a gear
    for edge in edges:
        wire.Add(_edge(edge, z).wrapped)
    return cad.Wire(wire.Wire())


def _edge(edge: Edge, z: float) -> cad.Edge:
    points: list[Any] = [(point.real, point.imag, z) for point in edge.points]
    if edge.kind == "arc":
        return cad.Edge.make_three_point_arc(*points)
    return cad.Edge.make_line(*points) if len(points) == 2 else cad.Edge.make_spline(points)


def _slots(keyway: Keyway) -> Sequence[Any]:
    outline, key, count = keyway
    floor = cad.Plane((0, key.shaft_mm / 2 - key.shaft_depth_mm, 0), (0, 0, 1), (0, 1, 0))
    slot = cad.Solid.extrude(cad.Face(_wire(outline, 0)).moved(cad.Location(floor)), (0, key.shaft_mm, 0))
    return [slot.rotate(cad.Axis.Z, 180 * side) for side in range(count)]
