"""The plan checker. It works from placements alone and shares no geometry with the solver."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

import numpy as np

from stowline_common.figures import geometry, room
from stowline_common.job import OPEN_SIDE, Container, Item, Job
from stowline_common.pairs import meeting
from stowline_common.plan import BarePlan, Placement, Plan
from stowline_common.problem import Flags, Floats, Ints
from stowline_common.units import figure
from stowline_common.validation import shown

TOLERANCE = 1e-6
MOST_FAULTS = 1000


def check(job: Job, plan: Plan | BarePlan) -> list[str]:
    """What is wrong with the plan, up to MOST_FAULTS faults. An empty list means that it can be loaded."""
    return list(islice(_faults(job, plan), MOST_FAULTS))


def _faults(job: Job, plan: Plan | BarePlan) -> Iterator[str]:
    items = {item.id: item for item in job.items}
    kinds = {container.id: container for container in job.containers}
    counted: Counter[str] = Counter()
    for number, load in enumerate(plan.containers, 1):
        names = Counter(placement.item for placement in load.placements)
        counted.update(names)
        if load.type not in kinds:
            yield f"container {number}: the job has no container {shown(load.type)}"
        elif not names:
            yield f"container {number} is empty"
        elif names.keys() <= items.keys():
            faults = _Stow(job, kinds[load.type], load.placements, items).faults()
            yield from (f"container {number}: {fault}" for fault in faults)

    for name, used in Counter(load.type for load in plan.containers).items():
        stock = job.stock(kinds[name]) if name in kinds else None
        if stock is not None and used > stock:
            yield f"uses {used} of {shown(name)}; {stock} available"
    if job.objective in OPEN_SIDE and len(plan.containers) > 1:
        yield f"uses {len(plan.containers)} containers; {job.objective} allows one"
    for entry in plan.unpacked:
        counted[entry.item] += entry.quantity
    yield from (f"the job has no item {shown(name)}" for name in counted if name not in items)
    for item in job.items:
        if counted[item.id] != item.quantity:
            yield f"{shown(item.id)}: {counted[item.id]} packed or listed as unpacked, {item.quantity} ordered"


class _Stow:
    """One loaded container, as arrays over its boxes."""

    def __init__(self, job: Job, container: Container, placements: list[Placement], items: Mapping[str, Item]) -> None:
        self.job, self.container, self.placements = job, container, placements
        numbers: dict[str, int] = {}
        self.kind = np.array([numbers.setdefault(p.item, len(numbers)) for p in placements])
        self.items = [items[name] for name in numbers]
        self.low, self.size = geometry(placements)
        self.high = self.low + self.size
        self.weight = self.each(item.weight for item in self.items)

    def each(self, per_item: Iterable[float]) -> Floats:
        return np.array(list(per_item), np.float64)[self.kind]

    def name(self, box: int) -> str:
        return f"box {box + 1} ({shown(self.placements[box].item)})"

    def those(self, faulty: Flags, fault: str) -> Iterator[str]:
        return (f"{self.name(box)} {fault}" for box in np.flatnonzero(faulty).tolist())

    def faults(self) -> Iterator[str]:
        yield from self.fit()
        yield from self.weighing()
        yield from self.stops()
        # One search finds both overlaps and supports: each box is stretched down by the support gap.
        down = np.array([0, 0, self.job.rules.support_gap + 3 * TOLERANCE])
        uppers, lowers = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
        for i, j in meeting(self.low + TOLERANCE - down, self.high - TOLERANCE, self.low, self.high):
            drop = self.low[i, 2] - self.high[j, 2]
            clash = (drop < -TOLERANCE) & (i > j)
            yield from (f"{self.name(a)} overlaps {self.name(b)}" for a, b in zip(i[clash], j[clash], strict=True))
            rests = (drop >= -TOLERANCE) & (drop <= self.job.rules.support_gap + TOLERANCE)
            uppers.append(i[rests])
            lowers.append(j[rests])
        yield from self.stacking(np.concatenate(uppers), np.concatenate(lowers))

    def fit(self) -> Iterator[str]:
        container = self.container
        limits = np.array([side or np.inf for side in (container.length, container.width, container.height)])
        outside = (self.low < -TOLERANCE) | (self.high > limits + TOLERANCE)
        yield from self.those(outside.any(axis=1), "lies outside the container")
        door = np.array([container.door_width or np.inf, container.door_height or np.inf])
        yield from self.those((self.size[:, 1:] > door + TOLERANCE).any(axis=1), "does not pass the door")
        allowed = np.array([(list(item.orientations()) * 6)[:6] for item in self.items])[self.kind]
        matches = (np.abs(allowed - self.size[:, None]) <= TOLERANCE).all(axis=2).any(axis=1)
        yield from self.those(~matches, "has a size or orientation that the job does not allow")

    def weighing(self) -> Iterator[str]:
        total, payload, max_offset = self.weight.sum(), self.container.max_weight, self.job.rules.max_offset
        if payload is not None and total > payload + TOLERANCE:
            yield f"the cargo weighs {figure(total)}; the payload is {figure(payload)}"
        if max_offset is not None and total > 0:
            centre = self.weight @ (self.low + self.size / 2) / total
            offset = np.abs(centre[:2] / room(self.container, self.job.objective, self.high)[:2] - 0.5).max()
            if offset > max_offset + TOLERANCE:
                yield f"the centre of gravity is {offset:.2%} off the middle; the limit is {max_offset:.2%}"

    def stops(self) -> Iterator[str]:
        stop = self.each(item.stop for item in self.items)
        blocked = np.zeros(len(stop), np.bool_)
        for now in np.unique(stop)[:-1]:
            leaving, later = np.flatnonzero(stop == now), stop > now
            for axis in (2,) if self.container.loading == "top" else (0, 2):
                low, high = self.low[leaving] + TOLERANCE, self.high[leaving] - TOLERANCE
                high[:, axis] = np.inf
                for i, _ in meeting(low, high, self.low[later], self.high[later]):
                    blocked[leaving[i]] = True
        yield from self.those(blocked, "is blocked by cargo for a later stop")

    def stacking(self, upper: Ints, lower: Ints) -> Iterator[str]:
        """Box `upper[k]` rests on box `lower[k]`."""
        boxes, min_support = len(self.kind), self.job.rules.min_support

        def summed(per_contact: Floats | Flags) -> Floats:
            return np.bincount(upper, per_contact, boxes).astype(np.float64)

        shared = np.minimum(self.high[upper], self.high[lower]) - np.maximum(self.low[upper], self.low[lower])
        area = shared[:, 0] * shared[:, 1]
        aloft = self.low[:, 2] > TOLERANCE
        yield from self.those(aloft & (self.each(i.floor_only for i in self.items) > 0), "must stand on the floor")
        on_fragile = summed(self.each(not item.stackable for item in self.items)[lower]) > 0
        yield from self.those(on_fragile, "rests on a box that is not stackable")
        if min_support > 0:
            floats = aloft & (summed(shared[:, 2] >= -TOLERANCE) == 0)
            yield from self.those(floats, "floats")
            share = summed(area) / np.maximum(self.size[:, 0] * self.size[:, 1], 1e-300)
            for box in np.flatnonzero(aloft & ~floats & (share < min_support - TOLERANCE)).tolist():
                yield f"{self.name(box)} has {share[box]:.1%} support; it needs {min_support:.1%}"
            yield from self.those(summed(lower > upper) > 0, "is listed before a box that it rests on")

        limit = self.each(np.inf if item.max_load is None else item.max_load for item in self.items)
        if np.isfinite(limit).any():
            carried = self.carried(upper, lower, area / summed(area)[upper])
            for box in np.flatnonzero(carried > limit + TOLERANCE).tolist():
                yield f"{self.name(box)} carries {figure(carried[box])}; its limit is {figure(limit[box])}"

    def carried(self, upper: Ints, lower: Ints, share: Floats) -> Floats:
        """The weight on each box, passed down level by level."""
        carried = np.zeros(len(self.kind))
        order = np.argsort(-self.low[upper, 2], kind="stable")
        for level in np.split(order, np.flatnonzero(np.diff(self.low[upper[order], 2])) + 1):
            np.add.at(carried, lower[level], (carried[upper[level]] + self.weight[upper[level]]) * share[level])
        return carried
