"""The end view: where each axis stands, so that no parts strike and the housing is small."""

import math
from itertools import combinations
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from synth.core.arrays import Floats
from synth.transmission.housing.blocks import WEB_MM, Piece
from synth.transmission.housing.plan import Axes, Plan, distance_needed_mm
from synth.transmission.parts import Shaft

SHELL_MM = 10.0  # the sides, floor and lid
_OIL_ROOM_MM = 8.0  # between them and the nearest part
_RAILS_MM = 25.0  # more under the lid, for the rails that carry the shift forks
_ROUNDING_MM = 1e-7

Points = NDArray[np.complex128]


class Need(NamedTuple):
    """The least distance between two axes, and the two parts that set it."""

    apart_mm: float
    parts: tuple[Piece, Piece]


class Fold(NamedTuple):
    """Each axis as y + z i, from the housing's lower corner; and the outside of the housing."""

    places: dict[Shaft, complex]
    width_mm: float
    height_mm: float


class EndView:
    """What a plan asks of the places of its axes."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._joined, axis = plan, plan.joined, plan.machine.axis
        self._axes = list(dict.fromkeys(axis.values()))
        self._radii = dict.fromkeys(self._axes, 0.0)
        self.needs: dict[Axes, Need] = {}
        pieces, bores = sorted(plan.pieces(), key=lambda piece: piece.left), dict[Shaft, Piece]()
        pairs = {(a, b): frozenset((a, b)) for a in self._axes for b in self._axes if a is not b}
        for index, piece in enumerate(pieces):
            own = axis[piece.shaft]
            self._radii[own] = max(self._radii[own], piece.radius)
            if piece.kind == "bearing" and piece.radius >= bores.get(own, piece).radius:
                bores[own] = piece
            for other in pieces[index + 1 :]:
                if other.left >= piece.right - _ROUNDING_MM:
                    break
                if (axes := pairs.get((own, axis[other.shaft]))) and not _share_a_bay(piece, other):
                    self._need(axes, piece, other, distance_needed_mm(piece, other))
        # Whether the developed section shows no part through another, as folding alone might allow.
        self.is_legible = all(
            abs(plan.depths[a] - plan.depths[b]) >= need.apart_mm - _ROUNDING_MM
            for (a, b), need in self.needs.items()
        )
        # Every bore must be reached from outside, to cut it and to put its shaft in.
        for a, b in combinations(self._axes, 2):
            if pairs[a, b] not in self._joined:
                self._need(pairs[a, b], bores[a], bores[b], bores[a].radius + bores[b].radius + WEB_MM)

    def _need(self, axes: Axes, first: Piece, second: Piece, apart_mm: float) -> None:
        if axes not in self.needs or apart_mm > self.needs[axes].apart_mm:
            self.needs[axes] = Need(apart_mm, (first, second))

    def clashes(self) -> dict[Axes, Need]:
        """Where the gears hold two axes closer than some other parts allow. No fold mends that."""
        return {
            axes: need
            for axes, spacing in self._joined.items()
            if (need := self.needs.get(axes)) and need.apart_mm > spacing.apart_mm + _ROUNDING_MM
        }

    def any_fold(self) -> Fold | None:
        """All in one plane, if that will do; or else the first found by a coarse search."""
        depths = self._plan.depths
        flat_mm = {frozenset((a, b)): abs(depths[a] - depths[b]) for a, b in combinations(self._axes, 2)}
        meshes = all(math.isclose(flat_mm[axes], each.apart_mm) for axes, each in self._joined.items())
        free = (axes for axes in self.needs if axes not in self._joined)
        if meshes and all(flat_mm[axes] >= self.needs[axes].apart_mm for axes in free):
            return self._smallest(self._axes, np.array([[depths[axis] for axis in self._axes]], complex))
        return self._search(step_degrees=10, kept=150, turns=False)

    def smallest_fold(self, most_mm: tuple[float, float]) -> Fold | None:
        """The least cross-section found, within this width and height if any is."""
        folds = [self._search(step_degrees=5, kept=400, turns=True, most_mm=most_mm), self.any_fold()]
        return min(
            filter(None, folds),
            key=lambda fold: float(_cost(np.array(fold.width_mm), np.array(fold.height_mm), most_mm)),
            default=None,
        )

    def _search(
        self, step_degrees: int, kept: int, turns: bool, most_mm: tuple[float, float] = (math.inf, math.inf)
    ) -> Fold | None:
        """A beam search. Each axis goes at every step round one that it meshes with, or where two allow."""
        order, loop = self._order()
        circle = np.exp(1j * np.radians(np.arange(0, 360, step_degrees)))
        points: Points = np.zeros((1, 1), complex)
        for count, axis in enumerate(order[1:], 1):
            pairs = [frozenset((axis, other)) for other in order[:count]]
            held = [(n, self._joined[axes].apart_mm) for n, axes in enumerate(pairs) if axes in self._joined]
            if len(held) > 1:
                new = _crossings(points[:, held[0][0]], held[0][1], points[:, held[1][0]], held[1][1])
            else:  # mirror images are alike, so the second axis need turn only a quarter
                ways = circle if count > 1 else circle[: len(circle) // 4 + 1 if turns else 1]
                new = points[:, held[0][0], None] + held[0][1] * ways
            clear = ~np.isnan(new)
            for n, axes in enumerate(pairs):
                apart = np.abs(new - points[:, n, None])
                if axes in self._joined:
                    clear &= np.abs(apart - self._joined[axes].apart_mm) < _ROUNDING_MM
                else:
                    clear &= apart >= self.needs[axes].apart_mm
            if not clear.any():
                return None
            points = np.column_stack([points[clear.nonzero()[0]], new[clear]])
            # The most compact may leave no way to close a loop, so more are kept until it is closed.
            if len(points) > (most := kept * (8 if count + 1 < loop else 1)):
                cost = _cost(*self._box(order[: count + 1], points)[1:], most_mm).round(6)
                ranked = np.argsort(cost, kind="stable")
                spread = ranked[most // 2 :: len(ranked) // (most // 2)]
                points = points[np.concatenate([ranked[: most // 2], spread])]
        return self._smallest(order, points, most_mm)

    def _order(self) -> tuple[list[Shaft], int]:
        """Any loop first, and then outward from it. Also gives the number of axes in that loop."""
        edges = sorted(sorted(map(self._axes.index, axes)) for axes in self._joined)
        graph: nx.Graph[int] = nx.Graph([(first, second) for first, second in edges])
        loop = next(iter(nx.cycle_basis(graph, 0)), [])
        order = list(loop or [0])
        for index in order:
            order += [other for other in graph[index] if other not in order]
        return [self._axes[index] for index in order], len(loop)

    def _box(self, order: list[Shaft], points: Points) -> tuple[Points, Floats, Floats]:
        """For each row of places, the housing's lower corner, its width and its height."""
        reach = np.array([[self._radii[axis]] for axis in order]) + _OIL_ROOM_MM + SHELL_MM
        y, z = points.real.T.copy(), points.imag.T.copy()  # numpy is far quicker along long rows
        left, low = (y - reach).min(axis=0), (z - reach).min(axis=0)
        width, height = (y + reach).max(axis=0) - left, (z + reach).max(axis=0) - low
        return left + 1j * low, np.ceil(width - _ROUNDING_MM), np.ceil(height + _RAILS_MM - _ROUNDING_MM)

    def _smallest(
        self, order: list[Shaft], points: Points, most_mm: tuple[float, float] = (math.inf, math.inf)
    ) -> Fold:
        corners, widths, heights = self._box(order, points)
        best = int(_cost(widths, heights, most_mm).argmin())
        places = dict(zip(order, (points[best] - corners[best]).tolist(), strict=True))
        return Fold(places, float(widths[best]), float(heights[best]))


def outside_mm(diameter_mm: float) -> tuple[float, float]:
    """The width and height of a housing round one gear."""
    width = diameter_mm + 2 * (_OIL_ROOM_MM + SHELL_MM) - _ROUNDING_MM
    return width, width + _RAILS_MM


def _share_a_bay(first: Piece, second: Piece) -> bool:
    """Whether two parts face each other in one stage, whose bay and rims already keep them clear."""
    part, other = (first, second) if first.stages else (second, first)
    for stage in part.stages:
        mesh = stage.meshes[0]
        if stage in other.stages or (
            other.kind == "shaft" and other.shaft in (mesh.driver_shaft, mesh.driven_shaft)
        ):
            return True
    return False


def _cost(width: Floats, height: Floats, most_mm: tuple[float, float]) -> Floats:
    """The area, and far more for each mm over a limit."""
    over = np.maximum(width - most_mm[0], 0) + np.maximum(height - most_mm[1], 0)
    return np.asarray(width * height + 1e9 * over)


def _crossings(first: Points, near: float, second: Points, far: float) -> Points:
    """The two points at these distances from two others; nan where the circles do not meet."""
    base = np.maximum(np.abs(second - first), _ROUNDING_MM)
    along = (near**2 - far**2 + base**2) / (2 * base)
    square = near**2 - along**2
    aside = np.sqrt(np.where(square > -_ROUNDING_MM, np.maximum(square, 0), np.nan))
    steps = along[:, None] + aside[:, None] * np.array([1j, -1j])
    return np.asarray(first[:, None] + steps * ((second - first) / base)[:, None])
