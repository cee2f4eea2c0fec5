"""Which blocks share a compartment, and how far they slide into each other there.

A later stage may come back beside an earlier one, where its shafts can pass the gears between:

    shaft 1  ==B==[ stage 1 ]==B               |
    shaft 2    B==[ stage 1 ]==B==[ stage 2 ]==B
    shaft 3    B==[ stage 3 ]==B==[ stage 2 ]==B
    shaft 4    B==[ stage 3 ]==B===============B==
"""

from collections.abc import Iterator
from itertools import permutations, product

from synth.transmission.housing.blocks import Block, Piece
from synth.transmission.housing.plan import Compartment, Placed, Plan, distance_needed_mm
from synth.transmission.parts import Shaft

Division = tuple[tuple[int, ...], ...]
"""For each compartment from the left, the indices of its blocks."""

_MOST_DIVISIONS = 100  # kept as each block is added: all of them, up to four blocks
_MOST_REORDERED = 3  # blocks of a compartment that are tried in every order, and both ways round


class Packer:
    """Rearranges the blocks of a plan that has a wall after each."""

    def __init__(self, plain: Plan) -> None:
        self._machine, self._joined, self._gap = plain.machine, plain.joined, plain.machine.keys.shift_gap
        self.blocks = [placed.block for placed in plain.blocks]
        self._wall_mm = sum(end - start for start, end in plain.walls) / len(plain.walls)
        self._packed: dict[tuple[object, ...], list[tuple[float, int]]] = {}
        self._barred: dict[tuple[Block, int, Block, int], list[tuple[float, float]]] = {}
        self._inside_mm: dict[tuple[tuple[int, ...], bool], float] = {}
        # For each shaft that ends in walls, the blocks that it carries and those that it cannot pass.
        self._shafts: dict[Shaft, tuple[set[int], set[int]]] = {}
        seated = {shaft for block in self.blocks for shaft, _ in block.seats}
        for bar in (piece for piece in plain.pieces() if piece.kind == "shaft" and piece.shaft not in seated):
            own, struck = self._shafts[bar.shaft] = set(), set()
            for index, block in enumerate(self.blocks):
                gears = [piece for piece in block.pieces if piece.kind == "gear"]
                if any(gear.shaft is bar.shaft for gear in gears):
                    own.add(index)
                elif any(self._cannot_pass(bar, gear) for gear in gears):
                    struck.add(index)

    def divisions(self) -> list[Division]:
        """Those in which no shaft strikes a gear of the next."""
        found: list[Division] = [()]
        for index in range(len(self.blocks)):
            found = [new for old in found for new in self._with(old, index) if self._shafts_pass(new)]
            if len(found) > _MOST_DIVISIONS:
                found = sorted(found, key=self.length_mm)[:_MOST_DIVISIONS]
        return found

    def _with(self, division: Division, index: int) -> Iterator[Division]:
        """A block that holds a bearing is where a shaft ends, so no other moves past it."""
        block = self.blocks[index]
        held = [n for n, each in enumerate(division) if any(self.blocks[other].seats for other in each)]
        first = len(division) - 1 if block.seats else max(held, default=-1)
        for n in range(len(division), first, -1):
            yield *division[:n], (index,), *division[n:]
        for n in () if block.has_cup else range(max(first, 0), len(division)):
            yield *division[:n], (*division[n], index), *division[n + 1 :]

    def _shafts_pass(self, division: Division) -> bool:
        """Blocks that are added later only lengthen the shafts, so this also judges a part of a division."""
        for shaft, (own, struck) in self._shafts.items():
            if struck and (at := [n for n, each in enumerate(division) if not own.isdisjoint(each)]):
                first = 0 if shaft in self._machine.from_left else at[0]
                end = len(division) if shaft is self._machine.spindle else at[-1] + 1
                if not all(map(struck.isdisjoint, division[first:end])):
                    return False
        return True

    def length_mm(self, division: Division, interleaves: bool = True, wall_mm: float | None = None) -> float:
        """With walls of this thickness, or else of the mean that they have now."""
        for each in division:
            if (each, interleaves) not in self._inside_mm:
                (row,) = self.divide((each,), interleaves, self.blocks)
                self._inside_mm[each, interleaves] = _length_mm(row) + 2 * self._gap
        inside = sum(self._inside_mm[each, interleaves] for each in division)
        return round(inside + (wall_mm or self._wall_mm) * (len(division) + 1), 6)

    def divide(self, division: Division, interleaves: bool, blocks: list[Block]) -> list[Compartment]:
        """`blocks` are like its own, but may hold other bearings."""
        return [self._pack([blocks[index] for index in each], interleaves) for each in division]

    def _pack(self, blocks: list[Block], interleaves: bool) -> Compartment:
        interleaves = interleaves and len(blocks) > 1 and all(block.is_free for block in blocks)
        key = interleaves, *(piece for block in blocks for piece in block.pieces)
        if key not in self._packed:
            moved = min(len(blocks), _MOST_REORDERED) if interleaves else 0
            rows = (
                self._row([*zip(order, signs, strict=True), *((b, 1) for b in blocks[moved:])], interleaves)
                for order in permutations(blocks[:moved])
                for signs in product((1, -1), repeat=moved)
            )
            best = {placed.block: placed[1:] for placed in min(rows, key=_length_mm)}
            self._packed[key] = [best[block] for block in blocks]
        return [Placed(block, *at) for block, at in zip(blocks, self._packed[key], strict=True)]

    def _row(self, blocks: list[tuple[Block, int]], interleaves: bool) -> Compartment:
        """Each as far left as it can go; or else after the one before."""
        row: Compartment = []
        for block, sign in blocks:
            start = _length_mm(row) + self._gap if row and not interleaves else 0.0
            origin = start - Placed(block, 0, sign).ends[0]
            barred = [
                (old.origin + low, old.origin + high)
                for old in (row if interleaves else ())
                for low, high in self._barred_mm(old.block, old.sign, block, sign)
            ]
            for low, high in sorted(barred):
                if low + 1e-9 < origin < high:
                    origin = high
            row.append(Placed(block, origin, sign))
        return row

    def _barred_mm(self, old: Block, old_sign: int, new: Block, sign: int) -> list[tuple[float, float]]:
        """The distances from one block to another at which two of their parts would be within the gap."""
        if (key := (old, old_sign, new, sign)) not in self._barred:
            self._barred[key] = [
                (a.left - self._gap - b.right, a.right + self._gap - b.left)
                for a, b in product(Placed(old, 0, old_sign).pieces, Placed(new, 0, sign).pieces)
                if self._cannot_pass(a, b)
            ]
        return self._barred[key]

    def _cannot_pass(self, first: Piece, second: Piece) -> bool:
        """Axes that no stage joins are left to the fold."""
        axes = frozenset((self._machine.axis[first.shaft], self._machine.axis[second.shaft]))
        if len(axes) == 1:
            return True
        return axes in self._joined and distance_needed_mm(first, second) > self._joined[axes].apart_mm


def _length_mm(row: Compartment) -> float:
    return round(max(placed.ends[1] for placed in row), 9)
