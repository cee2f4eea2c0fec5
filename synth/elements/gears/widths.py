"""The modules and face widths that may be cut."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from synth.core.arrays import Floats, Real
from synth.elements.gears.mesh import Mesh, Span
from synth.elements.gears.rating.basis import whole_width_mm
from synth.elements.gears.rating.basis import width_limits_mm as width_limits_mm
from synth.elements.gears.rating.method import Among, Running, spectra
from synth.elements.gears.settings import SizingKeys

# ISO 54, second-hand.
_SERIES_I = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50)
_SERIES_II = (1.125, 1.375, 1.75, 2.25, 2.75, 3.5, 4.5, 5.5, 7, 9, 11, 14, 18, 22, 28, 36, 45)
_SERIES = {1: tuple(map(float, _SERIES_I)), 2: tuple(map(float, sorted(_SERIES_I + _SERIES_II)))}
SHAFT_MODULES, _RIM_TEETH = 12, 10
_NOT_READ: dict[str, Any] = {"driver_bore_mm": 0.0, "driven_bore_mm": 0.0, "misalignment_urad_per_n": None}

KnownFaces = dict[object, float]
"""Those of `faces_for_spans` on one basis. They hold whatever the bores and slopes then become."""


def modules(keys: SizingKeys) -> tuple[float, ...]:
    """The modules that sizing may use, rising.

    >>> modules(SizingKeys(module_series=2))[:4], modules(SizingKeys(module=3))
    ((1.0, 1.125, 1.25, 1.375), (3.0,))
    """
    if keys.module is not None:
        return (keys.module,)
    return tuple(module for module in _SERIES[keys.module_series] if module >= (keys.min_module or 0))


def chosen_width_mm(needed_mm: ArrayLike, module_mm: ArrayLike, keys: SizingKeys) -> Floats:
    """The width to cut, in whole mm, or inf where the width needed is over this module's upper limit.

    >>> chosen_width_mm([60.3, 38.59, 26.8], [2, 2.5, 3], SizingKeys()).tolist()
    [inf, 39.0, 29.0]
    """
    return whole_width_mm(needed_mm, *width_limits_mm(module_mm, keys.basis()))


def misalignment_on(span: Span | None, pairs: Running, face_mm: Floats) -> Real:
    """Large gears, as of a soft steel, are given shafts in proportion, so far as a pinion has room."""
    in_modules = np.minimum(np.minimum(pairs.driver, pairs.driven) - _RIM_TEETH, SHAFT_MODULES)
    return span.misalignment(face_mm, in_modules * pairs.module_mm) if span else 0.0


def face_to_try_mm(
    keys: SizingKeys,
    pairs: Running,
    span: Span | None,
    face_mm: Floats,
    faster: float = 1.0,
    among: Among | None = None,
) -> Floats:
    """For each row of pairs: this whole face if the method's lower bound passes it on such shafts, or else
    the next that might pass, or inf.

    The largest module's widest face takes the shafts as rigid, since they must then be made to suit it.
    """
    method, face = keys.rating(), face_mm[:, None]
    most = width_limits_mm(pairs.module_mm, method.basis)[1]
    rigid_from = np.where(
        np.equal(pairs.module_mm, span.last_module_mm if span else 0), np.floor(most), np.inf
    )
    slope = misalignment_on(span, pairs, face) * (face < rigid_from)
    needed = method.width_lower_bound(pairs._replace(misalignment_urad_per_n=slope), face, faster, among)
    if span:
        needed = np.where(face < rigid_from, np.minimum(needed, rigid_from), needed)
    return np.where(needed <= face, face, np.where(needed <= most, np.ceil(needed), np.inf))[:, 0]


def faces_for_spans(
    sets: Sequence[Sequence[Mesh]], keys: SizingKeys, sizes: Floats, known: KnownFaces
) -> Floats:
    """The first face that all the meshes of a set pass on their `least_span`, or 0 if they have none.

    The modules have a column for each set. A wider face lengthens the span, so it is not always stronger.
    """
    meshes = [mesh for own in sets for mesh in own]
    if not all(spans := [mesh.least_span for mesh in meshes]):
        return np.zeros_like(sizes)
    bare = [tuple(replace(mesh, **_NOT_READ) for mesh in own) for own in sets]
    asked = [each for row in sizes.tolist() for each in zip(bare, row, strict=True)]
    if all(each in known for each in asked):
        return np.reshape([known[each] for each in asked], sizes.shape)
    owner = np.repeat(np.arange(len(sets)), [len(own) for own in sets])
    pairs = Running(*(np.tile(part, (len(sizes), 1)) for part in spectra(meshes, np.zeros((len(meshes), 1)))))
    pairs = pairs._replace(module_mm=sizes[:, owner].reshape(-1, 1), driver_bore_mm=0.0, driven_bore_mm=0.0)
    span = Span(*np.tile(np.array(spans).T, len(sizes))[..., None])
    faces, starts = chosen_width_mm(0, sizes, keys), np.searchsorted(owner, np.arange(len(sets)))
    while True:
        tried = np.where(faces < np.inf, faces, sizes)[:, owner].ravel()
        own = face_to_try_mm(keys, pairs, span, tried).reshape(len(sizes), -1)
        last, faces = faces, np.maximum(faces, np.maximum.reduceat(own, starts, axis=1))
        if np.array_equal(last, faces):
            known.update(zip(asked, faces.ravel().tolist(), strict=True))
            return faces
