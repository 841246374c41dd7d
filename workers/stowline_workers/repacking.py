"""Local search: take part of a load out, or two small loads, and pack them again with the loose boxes."""

from dataclasses import replace
from random import Random

import numpy as np

from stowline_common.layer import CORNER, ITEM, NO_BLOCKS, Layer, clipped, tally
from stowline_common.messages import Repack, Reply
from stowline_common.problem import CLOSED, Floats, Hold, Ints, Problem, X, Z
from stowline_common.tuning import usual_tuning, varied
from stowline_workers.assortment import assortment, sized_for
from stowline_workers.clock import Clock
from stowline_workers.packer import Packer

_WHOLE_UP_TO = 10  # Blocks. A load of no more is always repacked whole.
_TAKEN_OUT = (5, 24)  # About how many blocks come out of a larger one.
_MOST_FOUND = 400


def repack(problem: Problem, request: Repack, clock: Clock) -> Reply:
    work = Repacker(problem, request, clock)
    work.run(steps=10**9)
    return Reply(layers=tuple(work.loads), found=tuple(work.found.values())[-_MOST_FOUND:], prices=work.prices)


class Repacker:
    def __init__(self, problem: Problem, request: Repack, clock: Clock) -> None:
        self._problem, self._request, self._clock = problem, request, clock
        self._random = Random(request.seed)
        self.loads, self.loose, self.prices = list(request.loads), request.loose.copy(), request.prices.copy()
        self.found: dict[object, Layer] = {}
        if request.axis != CLOSED:
            self._shrink()

    def run(self, steps: int) -> None:
        """Go on until no box is loose, or the steps or the time are used up."""
        for _ in range(steps):
            if not self.loose.any() or not self._clock.left():
                return
            self._step()
            if self._request.urgency:
                self._raise_prices()

    def _hold(self, load: Layer) -> Hold:
        hold = self._problem.holds[load.hold]
        return hold if self._request.axis == CLOSED else hold.cut(self._request.axis, self._request.limit)

    def _shrink(self) -> None:
        """Bring the one load within the limit. What sticks out, or then has nothing to stand on, comes loose."""
        (load,) = self.loads
        stock = self.loose + tally([load], len(self.loose))
        inside = clipped(load.blocks, self._request.axis, 0, self._request.limit)
        self.loads = [self._packed(load, stock, self._in_order(inside), self.prices)]
        self.loose = stock - tally(self.loads, len(stock))

    def _step(self) -> None:
        random = self._random
        chosen = [random.randrange(len(self.loads))]
        if len(self.loads) > 1 and len(self.loads[chosen[0]].blocks) <= _WHOLE_UP_TO and random.random() < 0.3:
            chosen = random.sample(range(len(self.loads)), 2)
        old = [self.loads[index] for index in chosen]
        stock = self.loose + tally(old, len(self.loose))
        new = []
        for load in old:
            given = self._kept_part(load) if len(old) == 1 else NO_BLOCKS
            new.append(self._packed(load, stock, given, self.prices))
            stock[new[-1].items] -= new[-1].counts
        if stock @ self.prices <= self.loose @ self.prices * (1 + 1e-12):
            self.loose = stock
            for index, load in zip(chosen, new, strict=True):
                self.loads[index] = load
                if len(load.blocks) and self._request.axis == CLOSED:
                    self.found.setdefault(load.key, load)

    def _packed(self, old: Layer, stock: Ints, given: Ints, prices: Floats) -> Layer:
        problem, hold, random = self._problem, self._hold(old), self._random
        offer = assortment(problem, hold, stock, prices, random)
        if offer is not stock:
            offer[old.items] = stock[old.items]
        width = random.randint(max(1, self._request.width // 2), self._request.width)
        tuning = varied(usual_tuning(problem, hold), random)
        free = float(old.counts.sum() - Layer(old.hold, given).counts.sum()) if len(given) else float(offer.sum())
        tuning = sized_for(replace(tuning, simple_blocks=3000), width, free)
        search = Packer(problem, hold, offer, tuning, given).search(prices)
        search.run(width, self._clock)
        return Layer(old.hold, search.blocks())

    def _kept_part(self, load: Layer) -> Ints:
        """The load without a random window of it: a slice of its length, perhaps only from some height up."""
        random, blocks = self._random, load.blocks
        share = random.uniform(*_TAKEN_OUT) / max(len(blocks), 1)
        if len(blocks) <= _WHOLE_UP_TO or share >= 1:
            return NO_BLOCKS
        hold = self._hold(load)
        length, _, height = hold.size
        floor = 0
        if random.random() < (0.7 if hold.top_loaded else 0.3):
            upper = share ** (1.0 if hold.top_loaded else random.uniform(0.3, 0.7))
            floor, share = int(min(height, load.reach[Z]) * (1 - upper)), share / upper
        middle = random.uniform(0, length)
        if self._problem.stops > 1 and len(np.unique(self._problem.stage[load.items])) > 1:
            middle = length  # Cargo cannot go in behind that of an earlier stop.
        start = int(min(max(middle - share * length / 2, 0), length * (1 - share)))
        end = start + int(share * length) + 1
        below = clipped(blocks, Z, 0, floor)
        above = clipped(blocks, Z, floor, height, touching=True)
        return self._in_order(np.concatenate([below, clipped(above, X, 0, start), clipped(above, X, end, length)]))

    def _in_order(self, blocks: Ints) -> Ints:
        return blocks[np.lexsort((blocks[:, CORNER][:, Z], self._problem.stage[blocks[:, ITEM]]))]

    def _raise_prices(self) -> None:
        """Boxes that stay loose grow dearer, until some load gives up others for them."""
        loose = self.loose > 0
        self.prices[loose] *= 1 + self._request.urgency * self.loose[loose] / self._problem.quantity[loose] ** 0.5
        rate = self.prices / self._problem.volume
        self.prices = self._problem.volume * (rate / rate.mean()) ** (1 - 0.02 * self._request.urgency)
