"""The order in which a crew puts the boxes in."""

import numpy as np

from stowline_common.layer import CORNER, ITEM, SHAPE, far_corners, sliced
from stowline_common.pairs import meeting
from stowline_common.problem import Ints, X, Y, Z


def in_loading_order(blocks: Ints, top_loaded: bool) -> Ints:
    """One row for each box. A pallet is built level by level; a container wall by wall, each from the floor up."""
    if top_loaded:
        boxes = sliced(blocks, X, Y, Z)
        x, y, z = boxes[:, CORNER].T
        return boxes[np.lexsort((y, x, *boxes[:, SHAPE].T, boxes[:, ITEM], z))]
    panels = sliced(blocks, X)
    x, y, z = panels[:, CORNER].T
    panels = panels[np.lexsort((y, z, x))]
    return sliced(panels[_reachable_order(panels)], Z, Y)


def _in_the_way(low: Ints, high: Ints, axis: int) -> list[list[int]]:
    """For each panel, those beyond it on the axis, which would be in the way if they went in first."""
    shadow_low, shadow_high = low.astype(np.float64), high.astype(np.float64)
    shadow_low[:, axis], shadow_high[:, axis] = high[:, axis], np.inf
    beyond: list[list[int]] = [[] for _ in low]
    if axis == X:  # Those further on come later anyway, and there would be too many pairs.
        shadow_high[:, X] = high[:, X] + 3 * (high - low)[:, X].max()
    for ours, theirs in meeting(shadow_low, shadow_high, low.astype(np.float64), high.astype(np.float64)):
        for one, other in zip(ours.tolist(), theirs.tolist(), strict=True):
            beyond[one].append(other)
    return beyond


def _reachable_order(panels: Ints) -> list[int]:
    """Each panel comes after all that are under it and, unless boxes interlock, after all that are behind it."""
    low, high = panels[:, CORNER], far_corners(panels)
    above, ahead = _in_the_way(low, high, Z), _in_the_way(low, high, X)
    under, behind = (
        np.bincount([n for row in rows for n in row], minlength=len(low)).tolist() for rows in (above, ahead)
    )
    item, start, end = panels[:, ITEM].tolist(), low[:, X].tolist(), high[:, X].tolist()
    standing = {n for n in range(len(low)) if not under[n]}
    order: list[int] = []
    while standing:
        choice = min(standing, key=lambda n: (behind[n] > 0, n))
        if order:  # Stay with the same item while it is part of the wall being built.
            same = [n for n in standing if item[n] == item[order[-1]] and not behind[n] and start[n] < end[choice]]
            choice = min(same, default=choice)
        order.append(choice)
        standing.remove(choice)
        for n in ahead[choice]:
            behind[n] -= 1
        for n in above[choice]:
            under[n] -= 1
            if not under[n]:
                standing.add(n)
    return order
