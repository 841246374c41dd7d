"""Improves the best plan by having workers repack a few containers at a time. Every load found joins the pool."""

from collections import Counter
from itertools import combinations, combinations_with_replacement

import numpy as np

from stowline_common.layer import CORNER, NO_BLOCKS, Layer, tally
from stowline_common.messages import Repack, Stack
from stowline_common.problem import CLOSED, Floats, Ints, X
from stowline_common.score import emptiest, significant
from stowline_orchestrator.knobs import knob
from stowline_orchestrator.search.crew import Errand
from stowline_orchestrator.search.state import State

_SLICE = 0.5
_MOST_LOADS_SENT = 80
_SLICES_PER_ATTEMPT = 12


class Drain:
    """Moves cargo into the fuller containers, from the emptiest or from what is left out. Workers share one plan."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._basis: tuple[Layer, ...] | None = None
        self._kept: list[Layer] = []
        self._loose: Ints = state.loose
        self._busy: set[int] = set()
        self.fruitless = 0

    def next_errand(self) -> Errand | None:
        state = self._state
        if self._basis is not state.loads:
            self._basis, self._kept, self._busy = state.loads, list(state.loads), set()
            if not state.rationed:
                self._kept.remove(emptiest(state.problem, state.loads))
            self._loose = state.problem.quantity - tally(self._kept, len(self._loose))
        if not self._kept or not self._loose.any():
            return None
        free = [n for n in range(len(self._kept)) if n not in self._busy] or list(range(len(self._kept)))
        small = len(self._kept[free[0]].blocks) <= 10
        count = min(len(free), max(1, len(self._kept) // state.crew.slots), 20 if small else 1)
        return self._repack(state.random.sample(free, count))

    def _repack(self, chosen: list[int]) -> Errand:
        state, kept, busy = self._state, self._kept, self._busy
        items = len(self._loose)
        busy.update(chosen)
        reply = yield Repack(
            seconds=state.crew.budget(knob("drainslice", 0.25)),
            seed=state.seed(),
            loads=tuple(kept[n] for n in chosen),
            loose=self._loose,
            prices=state.plain_prices(),
            urgency=0.0,
            width=int(knob("drainw", 4)),
        )
        busy.difference_update(chosen)
        state.pool.add(reply.found)
        self.fruitless += 1
        if kept is not self._kept:
            return
        loose = self._loose + tally([kept[n] for n in chosen], items) - tally(reply.layers, items)
        gain = (self._loose - loose) @ state.plain_prices()
        if (loose < 0).any() or gain < 0:  # Another worker took those boxes first.
            return
        self._loose = loose
        for n, load in zip(chosen, reply.layers, strict=True):
            kept[n] = load
        if gain == 0:
            return
        plan = tuple(kept)
        if loose.any() and not state.rationed:
            request = Stack(seconds=state.crew.budget(_SLICE), layers=plan, prices=state.plain_prices(), width=2)
            plan = (yield request).layers
        if state.offer(plan):
            self.fruitless = 0
            if kept is self._kept and (state.rationed or len(plan) > len(kept)):
                self._basis = state.loads


def eliminating(state: State, until: float, prices: Floats | None = None) -> Errand:
    """Try for a cheaper set of containers: empty some, and let the prices of loose boxes force them into the rest."""
    problem, crew, basis = state.problem, state.crew, state.score
    loads = _cheaper_fleet(state)
    if loads is None:
        return
    loose = problem.quantity - tally(loads, len(problem.quantity))
    prices = problem.volume if prices is None else prices
    for _ in range(int(knob("attempt", _SLICES_PER_ATTEMPT))):
        if not crew.before(until) or (state.score.cost, state.score.room) < (basis.cost, basis.room):
            return
        state.random.shuffle(loads)
        reply = yield Repack(
            seconds=crew.budget(_SLICE),
            seed=state.seed(),
            loads=tuple(loads[:_MOST_LOADS_SENT]),
            loose=loose,
            prices=prices,
            urgency=knob("urgency", 0.01),
            width=int(knob("elimw", 2)),
        )
        loads[:_MOST_LOADS_SENT], prices = reply.layers, reply.prices if reply.prices is not None else prices
        state.pool.add(reply.found)
        loose = problem.quantity - tally(loads, len(loose))
        if not loose.any():
            state.offer(loads)
            return


def _cheaper_fleet(state: State) -> list[Layer] | None:
    """The best plan with up to two containers dropped and up to two empty ones added, so that it costs less."""
    problem, holds = state.problem, state.problem.holds
    loads = sorted(state.loads, key=lambda load: load.total(problem.volume))
    used = Counter(load.hold for load in loads)
    droppable = [n for n, load in enumerate(loads) if sum(other.hold == load.hold for other in loads[:n]) < 2]
    size = np.array([(hold.cost, hold.volume, min(hold.payload, 1e200)) for hold in holds])
    fleet = size[[load.hold for load in loads]].sum(axis=0)
    needed = np.array([problem.volume @ problem.quantity, problem.weight @ problem.quantity - 1e-9])
    least = state.bounds.least_cost(state.score)
    options = []
    for dropped in (*combinations(droppable, 1), *combinations(droppable[:8], 2)):
        freed = Counter(loads[n].hold for n in dropped)
        for added in (c for k in (0, 1, 2) for c in combinations_with_replacement(range(min(len(holds), 12)), k)):
            cost, room, payload = fleet - size[list(freed.elements())].sum(axis=0) + size[list(added)].sum(axis=0)
            cheaper = (least, 0) <= (significant(cost), significant(room)) < (state.score.cost, state.score.room)
            in_stock = all(used[h] - freed[h] + added.count(h) <= holds[h].count for h in added)
            if cheaper and in_stock and room >= needed[0] and payload >= needed[1] and not freed.keys() & set(added):
                options.append((-room, sum(dropped), dropped, added))
    if not options:
        return None
    options.sort()
    _, _, dropped, added = options[min(int(state.random.expovariate(1.0)) * (len(holds) > 1), len(options) - 1)]
    return [load for n, load in enumerate(loads) if n not in dropped] + [Layer(hold, NO_BLOCKS) for hold in added]


def squeezing(state: State, until: float) -> Errand:
    """Make the emptiest load, or the only one, shorter or lower: cut its end off and work the boxes back in."""
    problem, crew, random = state.problem, state.crew, state.random
    start = emptiest(problem, state.loads)
    axis = problem.holds[start.hold].axis if problem.open_axis == CLOSED else problem.open_axis
    cargo = tally([start], len(problem.quantity))
    reach = state.score.sprawl if problem.open_axis == CLOSED else state.score.extent
    hold = problem.holds[start.hold]
    least = start.total(problem.volume) / hold.volume * hold.size[axis]
    limit = reach - max(1, int((reach - least) * random.uniform(0, knob("bite", 0.1))))
    load = start if random.random() < knob("warm", 0.7) else Layer(start.hold, NO_BLOCKS)
    prices = problem.volume ** knob("bigfirst", 1.1)
    for _ in range(int(knob("sqslices", 4))):
        reply = yield Repack(
            seconds=crew.budget(knob("sqslice", 0.25)),
            seed=state.seed(),
            loads=(load,),
            loose=cargo - tally([load], len(cargo)),
            prices=prices,
            urgency=knob("squrg", 0.05),
            width=int(knob("sqw", 4)),
            axis=axis,
            limit=limit,
        )
        (load,), prices = reply.layers, reply.prices if reply.prices is not None else prices
        current = emptiest(problem, state.loads)
        if current.key != start.key:
            return
        if load.counts.sum() == cargo.sum():
            others = list(state.loads)
            others.remove(current)
            state.offer([*others, load.moved(X, -int(load.blocks[:, CORNER][:, X].min()))])
            return
        if not crew.before(until) or current.reach[axis] <= limit:
            return
