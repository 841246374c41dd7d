"""Cuts a loading order into steps of about a wall or a layer each, without changing the order."""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import inf, isclose

from stowline.outputs.blocks import Block, find_blocks
from stowline_common.job import Container
from stowline_common.plan import Load

X, Y, Z = range(3)


@dataclass(frozen=True)
class _Taste:
    """What makes a step easy to follow. Each step costs 1; these add to that."""

    most_blocks: int = 12
    easy_blocks: int = 7  # This many cost as much as another step.
    wall_reach: float = 0.22  # So does starting boxes this far apart, as a share of the container's width.
    layer_reach: float = 0.15
    broken_off: float = 2.0  # For ending a step in the middle of a wall or layer.
    hidden: float = 1.5  # For each block that the step's drawing could not show, because a later one covers it.
    covered: float = 0.8  # The share of its face from which a block counts as covered.
    ragged: float = 0.5  # At most, for ending one where later boxes still go in behind or below its boxes.


_TASTE = _Taste()


@dataclass(frozen=True, slots=True)
class Step:
    """Blocks that follow each other in the loading order."""

    blocks: list[Block]
    repeats: bool  # It is the step before, moved on by its own thickness.

    @property
    def boxes(self) -> int:
        return sum(block.boxes for block in self.blocks)


def loading_axis(container: Container) -> int:
    return X if container.loading == "door" else Z


def loading_steps(load: Load, container: Container) -> list[Step]:
    """Steps that hold every placement once, in order."""
    axis = loading_axis(container)
    slices = list(find_blocks(load.placements, flat_along=axis))
    starts = [0, *accumulate(block.boxes for block in slices)]
    reach = container.width * (_TASTE.wall_reach if axis == X else _TASTE.layer_reach)
    steps: list[Step] = []
    for first, end in pairwise(_cuts(slices, axis, reach)):
        blocks = list(find_blocks(load.placements[starts[first] : starts[end]]))
        steps.append(Step(blocks, bool(steps) and _repeats(steps[-1].blocks, blocks, axis)))
    return steps


def _cuts(slices: list[Block], axis: int, reach: float) -> list[int]:
    """Where steps begin and end, as the cheapest path: real loads interlock, so few cuts are clean."""
    penalties = _cut_penalties(slices, axis, reach)
    covers = [_last_covered(slices, index, axis) for index in range(len(slices))]
    cheapest = [(0.0, 0)]  # For each end: the cost so far, and where its last step begins.
    for end in range(1, len(slices) + 1):
        nearest, farthest, hidden, options = inf, -inf, 0, []
        for first in reversed(range(max(0, end - _TASTE.most_blocks), end)):
            nearest, farthest = min(nearest, slices[first].low[axis]), max(farthest, slices[first].low[axis])
            cost = 1 + ((farthest - nearest) / reach) ** 2 + ((end - first) / _TASTE.easy_blocks) ** 2
            hidden += first in covers[first:end]
            options.append((cheapest[first][0] + penalties[first] + cost + _TASTE.hidden * hidden, first))
        cheapest.append(min(options))
    cuts = [len(slices)]
    while cuts[-1]:
        cuts.append(cheapest[cuts[-1]][1])
    return cuts[::-1]


def _cut_penalties(slices: list[Block], axis: int, reach: float) -> list[float]:
    """The cost of beginning a step with each slice."""
    fronts = list(accumulate((block.high(axis) for block in slices), max))
    backs = list(accumulate((block.low[axis] for block in reversed(slices)), min))[::-1]
    penalties = [0.0]
    for index, (before, block) in enumerate(pairwise(slices), start=1):
        moves_on = block.low[axis] > before.low[axis]
        begins = moves_on if axis == Z else block.low[Z] < before.low[Z] or (moves_on and block.low[Z] == 0)
        overlap = min(max(fronts[index - 1] - backs[index], 0) / reach, 1)
        penalties.append((0 if begins else _TASTE.broken_off) + _TASTE.ragged * overlap)
    return penalties


def _last_covered(slices: list[Block], index: int, axis: int) -> int | None:
    """The latest slice that this one hides from the loader, other than by making its block thicker."""
    block = slices[index]
    sides = [side for side in (X, Y, Z) if side != axis]
    for earlier in reversed(range(max(0, index - _TASTE.most_blocks), index)):
        other, share = slices[earlier], 1.0
        for side in sides:
            common = min(block.high(side), other.high(side)) - max(block.low[side], other.low[side])
            share *= max(common, 0) / (other.high(side) - other.low[side])
        if share > _TASTE.covered:
            return None if earlier == index - 1 and _repeats([other], [block], axis) else earlier
    return None


def _repeats(before: list[Block], blocks: list[Block], axis: int) -> bool:
    shift = [0.0, 0.0, 0.0]
    shift[axis] = max(block.high(axis) for block in before) - min(block.low[axis] for block in before)
    return len(before) == len(blocks) and all(
        (old.item, old.size, old.counts) == (new.item, new.size, new.counts)
        and all(isclose(was + by, now) for was, by, now in zip(old.low, shift, new.low, strict=True))
        for old, new in zip(before, blocks, strict=True)
    )
