"""One container and more cargo than fits: the master has little to choose, so workers run differently tuned beams."""

import time

from stowline_common.messages import PriceBeam
from stowline_common.tuning import usual_tuning, varied
from stowline_orchestrator.search.crew import Errand
from stowline_orchestrator.search.state import State

_SLICE = 1.0  # A long beam goes back into the queue this often, so that other jobs get their turn.
_WIDEST = 400
_GROWTH = 3.0


def widening_beams(state: State, hold: int, until: float, usual: bool) -> Errand:
    """Ever wider beams. The last is sized to end just in time: a beam's time grows with the square of its width."""
    problem, crew = state.problem, state.crew
    tuning = usual_tuning(problem, problem.holds[hold])
    width = 3
    while crew.before(until):
        settings = tuning if usual else varied(tuning, state.random)
        frontier, spent = b"", 0.0
        started = time.monotonic()
        while crew.before(until):
            reply = yield PriceBeam(
                seconds=crew.budget(_SLICE),
                hold=hold,
                prices=problem.worth,
                stock=problem.quantity,
                tuning=settings,
                width=width,
                frontier=frontier,
            )
            state.pool.add(reply.layers)
            state.offer(reply.layers)
            frontier, spent = reply.frontier, time.monotonic() - started
            if not frontier:
                break
        affordable = width * ((until - time.monotonic()) / max(spent, 1e-3)) ** 0.5 if crew.before(until) else 0
        if width == _WIDEST or affordable < 2:
            return
        usual = usual and affordable > width
        width = int(min(_WIDEST, 0.95 * affordable if affordable < _GROWTH**2 * width else _GROWTH * width))
