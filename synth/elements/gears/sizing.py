"""One module and face width for a set of meshes: a pair, a stage or a whole box."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from synth.core.arrays import Floats, Mask, Real
from synth.core.result import Pair, Value, Violation
from synth.elements.gears.faults import pair_faults
from synth.elements.gears.geometry import geometry_warnings, largest_bore_mm
from synth.elements.gears.mesh import Mesh, MeshRating
from synth.elements.gears.rating.basis import Basis
from synth.elements.gears.rating.method import Widths, spectra
from synth.elements.gears.rating.methods import METHODS
from synth.elements.gears.settings import DEFAULT_MIN_RIM, SizingKeys
from synth.elements.gears.widths import KnownFaces, chosen_width_mm, faces_for_spans, modules, width_limits_mm

Governs = Literal["bending", "contact", "rim", "shafts", "centres", "min_width"]
Rejection = Literal["bending", "contact", "rim", "shafts", "max_width"]

# A pair rated at exactly the power that it can carry must not fail by the last bit.
_ROUNDING = 1 + 1e-12


class Trial(Value):
    """A row of the textbook's table: one module, at the pair and duty that need the widest face."""

    module_mm: float
    pair: Pair
    pitch_diameter_mm: float  # of the driver
    pitch_line_speed_m_s: float
    tangential_force_n: float
    velocity_factor: float
    bending_width_mm: float
    contact_width_mm: float | None = None
    needed_width_mm: float
    min_width_mm: float
    max_width_mm: float
    rejected: Rejection | None = None


class Sizing(Value):
    """The size and its working. With violations, it rates the largest module allowed, or the one given."""

    module_mm: float
    face_width_mm: float
    needed_width_mm: float
    governs: Governs
    trials: tuple[Trial, ...] = ()
    ratings: tuple[MeshRating, ...]
    warnings: tuple[str, ...] = ()
    violations: tuple[Violation, ...] = ()

    @property
    def bending_safety(self) -> float:
        """The least of any gear."""
        return min(rating.bending_safety for rating in self.ratings)

    @property
    def contact_safety(self) -> float | None:
        """The least of any gear, on stress, where the method checks contact."""
        return min(filter(None, (rating.contact_safety for rating in self.ratings)), default=None)


def _gears(meshes: Sequence[Mesh]) -> Iterator[tuple[int, float, float, float]]:
    """The teeth, bore, shift and helix angle of each gear."""
    for mesh in meshes:
        yield mesh.driver, mesh.driver_bore_mm, mesh.driver_shift, mesh.helix_angle
        yield mesh.driven, mesh.driven_bore_mm, mesh.driven_shift, mesh.helix_angle


def _rims_hold(meshes: Sequence[Mesh], sizes: Floats, min_rim: float) -> Mask:
    teeth, bores, shifts, helix = np.array(list(_gears(meshes))).reshape(-1, 4).T
    return np.asarray((largest_bore_mm(teeth, sizes[:, None], min_rim, shifts, helix) >= bores).all(axis=1))


def choose_sizes(
    sets: Sequence[Sequence[Mesh]],
    keys: SizingKeys,
    *,
    min_rim: float = DEFAULT_MIN_RIM,
    known: KnownFaces | None = None,
) -> list[tuple[float, int] | None]:
    """For each set of meshes, the module and width that `size_meshes` gives, or None. Cheap, for searches.

    >>> from synth.elements.gears.mesh import Duty
    >>> keys = SizingKeys(method="lewis", strength=180, safety=4)  # ME 308, example 5.4
    >>> choose_sizes([[Mesh(18, 27, (Duty(400, 1.2),))]], keys)
    [(2.5, 39)]
    """
    sizes, batch = np.array(modules(keys)), METHODS[keys.method].modules_at_once
    left = {index: sizes[_rims_hold(meshes, sizes, min_rim)] for index, meshes in enumerate(sets)}
    found: dict[int, tuple[float, int]] = {}
    while left := {index: own for index, own in left.items() if len(own) and index not in found}:
        rows = np.arange(min(batch, max(map(len, left.values()))))
        tried = np.array([own.take(rows, mode="clip") for own in left.values()]).T
        _, widths = _loads_and_faces([sets[index] for index in left], keys, tried, roughly=True, known=known)
        for index, own, width in zip(left, tried.T, widths.T, strict=True):
            if width[first := (width < np.inf).argmax()] < np.inf:
                found[index] = float(own[first]), int(width[first])
        left = {index: own[batch:] for index, own in left.items()}
    return list(map(found.get, range(len(sets))))


def _loads_and_faces(
    sets: Sequence[Sequence[Mesh]],
    keys: SizingKeys,
    sizes: Floats,
    face_width_mm: float | None = None,
    roughly: bool = False,
    known: KnownFaces | None = None,
) -> tuple[Widths, Floats]:
    """The load by module, mesh and duty; and the face to cut, or inf. The modules have a column a set."""
    owner = np.repeat(np.arange(len(sets)), [len(meshes) for meshes in sets])
    starts = np.searchsorted(owner, np.arange(len(sets)))
    least = 0 if face_width_mm else faces_for_spans(sets, keys, sizes, {} if known is None else known)

    def of_sets(needed_mm: Floats) -> Floats:
        needed = np.maximum.reduceat(needed_mm.max(axis=2), starts, axis=1)
        return np.maximum(chosen_width_mm(needed, sizes, keys), least)

    def cut_mm(needed_mm: Floats) -> Real:
        return face_width_mm or of_sets(needed_mm)[:, owner, None]

    pairs = spectra([mesh for meshes in sets for mesh in meshes], sizes[:, owner, None])
    load = keys.rating().spectrum_width(pairs, cut_mm, roughly)
    return load, of_sets(load.needed_mm)


def size_meshes(
    meshes: Sequence[Mesh],
    keys: SizingKeys,
    *,
    min_rim: float = DEFAULT_MIN_RIM,
    face_width_mm: float | None = None,
) -> Sizing:
    """The least module whose needed width is within the upper limit and whose gears all keep a sound rim.

    Given a face width, it is the least module that is strong enough at that width. Given `keys.module`
    as well, the meshes are only rated.
    """
    method, basis = keys.rating(), keys.basis()
    trials, cut_mm = _trials(meshes, keys, min_rim, face_width_mm)
    last = trials[-1]
    rates_only = keys.module is not None and face_width_mm is not None
    # A module that needs too wide a face is rated at its limit, so that the safety factors show the lack.
    width = face_width_mm or float(min(cut_mm, np.ceil(last.max_width_mm)))
    ratings = tuple(method.rate(mesh, last.module_mm, width) for mesh in meshes)
    warnings = []
    for mesh in meshes:
        warnings += form_warnings(mesh, keys.pressure_angle)
        warnings += method.warnings(mesh, last.module_mm, width)
    too_wide = face_width_mm is None and last.needed_width_mm > last.max_width_mm
    violations = [_too_wide(last, keys)] if too_wide else list(_weak_pairs(ratings, width, basis))
    violations += _thin_rims(meshes, last.module_mm, min_rim)
    if face_width_mm is not None and not last.min_width_mm <= width <= np.ceil(last.max_width_mm):
        warnings.append(
            f"A face of {width:g} mm is outside the limits for module {last.module_mm:g}, "
            f"{last.min_width_mm:.1f} to {last.max_width_mm:.1f} mm."
        )
    return Sizing(
        module_mm=last.module_mm,
        face_width_mm=width,
        needed_width_mm=last.needed_width_mm,
        governs=_governs(trials, None if face_width_mm else width),
        trials=() if rates_only else tuple(trials),
        ratings=ratings,
        warnings=tuple(dict.fromkeys([*_basis_warnings(keys), *warnings])),
        violations=tuple(violations),
    )


def form_warnings(mesh: Mesh, pressure_angle: float) -> list[str]:
    """The faults in the form of a mesh's teeth."""
    if mesh.is_plain:
        return geometry_warnings((mesh.driver, mesh.driven), pressure_angle)
    return [fault.message for fault in pair_faults(mesh.geometry(pressure_angle))]


def _trials(
    meshes: Sequence[Mesh], keys: SizingKeys, min_rim: float, face_width_mm: float | None
) -> tuple[list[Trial], float]:
    """Each module in turn, up to the first that works; and the face to cut at the last, or inf."""
    sizes, trials = np.array(modules(keys)), []
    load, faces = _loads_and_faces([meshes], keys, sizes[:, None], face_width_mm)
    rims_hold, (least, most) = _rims_hold(meshes, sizes, min_rim), width_limits_mm(sizes, keys.basis())
    shape = np.broadcast(load.needed_mm, load.force_n).shape

    def cell(values: Real, *at: int) -> float:
        return float(np.broadcast_to(values, shape)[at])

    for row, module in enumerate(sizes.tolist()):
        index = int(load.needed_mm[row].max(axis=1).argmax())
        at = row, index, int(np.broadcast_to(load.force_n * load.velocity_factor, shape)[row, index].argmax())
        mesh, needed, bending = meshes[index], load.needed_mm[row].max(), cell(load.bending_mm, *at)
        rejected: Rejection | None = None
        if np.isinf(faces[row, 0]) if face_width_mm is None else needed > face_width_mm * _ROUNDING:
            is_strong = face_width_mm is None and needed <= most[row]
            rejected = "shafts" if is_strong else "bending" if bending == needed else "contact"
        elif face_width_mm is not None and face_width_mm > np.ceil(most[row]):
            rejected = "max_width"
        elif not rims_hold[row]:
            rejected = "rim"
        trial = Trial(
            module_mm=module,
            pair=(mesh.driver, mesh.driven),
            pitch_diameter_mm=mesh.driver * module / math.cos(math.radians(mesh.helix_angle)),
            pitch_line_speed_m_s=cell(load.speed_m_s, *at),
            tangential_force_n=cell(load.force_n, *at),
            velocity_factor=cell(load.velocity_factor, *at),
            bending_width_mm=bending,
            contact_width_mm=None if load.contact_mm is None else cell(load.contact_mm, *at),
            needed_width_mm=needed,
            min_width_mm=least[row],
            max_width_mm=most[row],
            rejected=rejected,
        )
        trials.append(trial)
        if rejected is None:
            break
    return trials, faces[row, 0]


def _governs(trials: Sequence[Trial], chosen_mm: float | None) -> Governs:
    """The rim or the shafts, if only that ruled out a smaller module; otherwise whatever set the width."""
    last = trials[-1]
    if any(trial.rejected == "rim" for trial in trials[-2:]):
        return "rim"
    if any(trial.rejected == "shafts" for trial in trials[-2:]):
        return "shafts"
    if chosen_mm and chosen_mm > math.ceil(max(last.needed_width_mm, last.min_width_mm)):
        return "shafts"
    if chosen_mm and last.needed_width_mm < last.min_width_mm:
        return "min_width"
    return "bending" if last.bending_width_mm == last.needed_width_mm else "contact"


def _too_wide(trial: Trial, keys: SizingKeys) -> Violation:
    mend = "Use a stronger material, more teeth" if keys.module is None else "Use a larger module"
    return Violation(
        rule="max_face_modules",
        message=f"pair {trial.pair[0]}/{trial.pair[1]} needs a face of {trial.needed_width_mm:.1f} mm at "
        f"module {trial.module_mm:g}, and the limit is {trial.max_width_mm:.1f} mm. "
        f"{mend} or a higher max_face_modules",
    )


def _weak_pairs(ratings: Sequence[MeshRating], width_mm: float, basis: Basis) -> Iterator[Violation]:
    for each in ratings:
        for rule, mode, needed, found, wanted in (
            ("safety", "bending", each.bending_width_mm, each.bending_safety, basis.safety),
            ("contact_safety", "contact", each.contact_width_mm, each.contact_safety, basis.contact_safety),
        ):
            if needed is not None and needed > width_mm * _ROUNDING:
                yield Violation(
                    rule=rule,
                    message=f"pair {each.pair[0]}/{each.pair[1]} has a safety factor of {found:.4g} in "
                    f"{mode}, under {wanted:g}. It needs a face of {needed:.2f} mm",
                )


def _thin_rims(meshes: Sequence[Mesh], module_mm: float, min_rim: float) -> Iterator[Violation]:
    for teeth, bore, shift, helix in sorted(set(_gears(meshes))):
        if bore > (largest := float(largest_bore_mm(teeth, module_mm, min_rim, shift, helix))):
            yield Violation(
                rule="min_rim",
                message=f"{teeth} teeth of module {module_mm:g} leave a sound rim over a bore of "
                f"{largest:.4g} mm, not {bore:g} mm. Use more teeth, a larger module or a lower min_rim",
            )


def _basis_warnings(keys: SizingKeys) -> Iterator[str]:
    """One strength given alone is paired with the other of a material that nobody chose."""
    basis = keys.basis()
    chosen = keys.material is not None or keys.hardness is not None
    if basis.contact_safety and not chosen and (keys.strength is None) != (keys.contact_strength is None):
        missing = "strength" if keys.strength is None else "contact_strength"
        value = basis.strength_mpa if keys.strength is None else basis.contact_strength_mpa
        yield f"{missing} is left at the {value:g} MPa of {basis.material}. Give it too, or name a material."
