"""Seeds the pool with plans packed one container after another, by beams as wide as the time allows."""

import time

import numpy as np

from stowline_common.layer import Layer
from stowline_common.messages import PriceBeam
from stowline_common.problem import Floats, Ints
from stowline_common.tuning import usual_tuning
from stowline_orchestrator.search.crew import Errand
from stowline_orchestrator.search.rounding import stacking
from stowline_orchestrator.search.state import State

_LOADS_PER_STREAM = 8  # With fewer, a stream has too little to choose from.
_LONGEST_TASK = 2.0
_WIDEST = 150


def seed_pool(state: State, until: float) -> None:
    """A large order's items are dealt out among the workers. Workers to spare make plans at other prices."""
    problem, crew = state.problem, state.crew
    streams = max(1, min(crew.slots, len(state.loads) // _LOADS_PER_STREAM))
    hold = max(state.loads, key=lambda load: load.total(problem.volume)).hold
    dealt = np.arange(len(problem.quantity)) % streams
    plans: list[list[Layer]] = [[] for _ in range(crew.slots // streams)]
    errands = []
    for number, loads in enumerate(plans):
        # The more large boxes go early, the easier the last containers are.
        size_first = 0.0 if state.rationed else state.random.uniform(0.0, 0.12) if number else 0.02
        prices = state.plain_prices() * problem.volume**size_first
        errands += [_fill(state, hold, problem.quantity * (dealt == n), prices, loads, until) for n in range(streams)]
    crew.keep_busy(lambda: errands.pop() if errands else None, until)
    for loads in plans:
        state.pool.add(loads)
        crew.start(stacking(state, loads, min(crew.left() / 20, 2.0)))


def _fill(state: State, hold: int, stock: Ints, prices: Floats, loads: list[Layer], until: float) -> Errand:
    problem, crew, width = state.problem, state.crew, 3.0
    room = problem.holds[hold]
    while crew.before(until) and len(loads) < room.count:
        to_go = min(int(stock @ problem.volume / room.volume / 0.95), room.count - len(loads))
        if not to_go:
            return
        allowed = min((until - time.monotonic()) / (to_go + 0.3), _LONGEST_TASK)
        reply = yield PriceBeam(
            seconds=crew.budget(2 * allowed),
            seed=state.seed(),
            hold=hold,
            prices=prices,
            stock=stock.copy(),
            tuning=usual_tuning(problem, room),
            width=round(width),
        )
        if not reply.layers:
            return
        spare = allowed / max(reply.seconds, 1e-3)
        if spare < 8 or width == _WIDEST:  # Otherwise it was only a measure of how wide the beam can be.
            loads.append(reply.layers[0])
            stock[loads[-1].items] -= loads[-1].counts
        width = min(max(width * min(spare, 50) ** 0.45, 1), _WIDEST)
