"""A job as the solver sees it: whole-number sizes, no names and no units."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from stowline_common.wire import message

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

X, Y, Z = 0, 1, 2
CLOSED = -1  # In place of an axis: no side is open, or a layer is a whole load.


@message
@dataclass(frozen=True)
class Hold:
    """The inside of a container type, or a slab of it."""

    size: tuple[int, int, int]
    door: tuple[int, int]  # Width and height of the largest box that passes.
    payload: float
    count: int
    cost: float
    top_loaded: bool

    @property
    def volume(self) -> float:
        return float(self.size[X]) * self.size[Y] * self.size[Z]

    def cut(self, axis: int, thickness: int) -> "Hold":
        """The same hold with one side changed."""
        x, y, z = (int(thickness) if side == axis else self.size[side] for side in (X, Y, Z))
        return replace(self, size=(x, y, z))


@message
@dataclass(frozen=True, eq=False)
class Problem:
    """Arrays run over items, except `shapes` and `shape_item`, which run over all their orientations."""

    objective: str
    open_axis: int
    holds: tuple[Hold, ...]
    quantity: Ints
    weight: Floats
    value: Floats
    max_load: Floats
    stackable: Flags
    floor_only: Flags
    stage: Ints  # 0 for the last stop, which is loaded first; then 1, and so on.
    shapes: Ints  # Rows of dx, dy, dz, sorted by item.
    shape_item: Ints
    min_support: float
    support_gap: int
    max_offset: float  # Infinite if balance is not a rule.
    rounded: bool  # Some size had digits finer than the grid.

    @cached_property
    def volume(self) -> Floats:
        volume = np.zeros(len(self.quantity))
        volume[self.shape_item] = self.shapes.astype(np.float64).prod(axis=1)
        return volume

    @cached_property
    def boxes(self) -> int:
        return int(self.quantity.sum())

    @cached_property
    def stacking_rules(self) -> bool:
        """Whether it matters what a box stands on."""
        limited = np.isfinite(self.max_load).any() or not self.stackable.all() or self.floor_only.any()
        return bool(self.min_support > 0 or limited)

    def admitted(self, hold: Hold) -> Flags:
        """Which shapes pass the hold's door and fit inside it."""
        inside = (self.shapes <= hold.size).all(axis=1) & (self.shapes[:, Y:] <= hold.door).all(axis=1)
        return inside & (self.weight[self.shape_item] <= hold.payload)

    def fitting(self, hold: Hold) -> Flags:
        """Which items fit the hold."""
        return np.bincount(self.shape_item[self.admitted(hold)], minlength=len(self.quantity)) > 0
