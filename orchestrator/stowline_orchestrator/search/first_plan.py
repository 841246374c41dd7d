"""The first plan. Its effort is counted in steps, not in time, so that one job always gives the same one."""

import math

from stowline_common.messages import Stack
from stowline_orchestrator.search.state import State

_LEAST_SECONDS = 0.5  # After its time, stacking goes on greedily until all is packed.
_SECOND_TRY_UP_TO = 3000  # Boxes.


def make_first_plan(state: State) -> None:
    problem, crew = state.problem, state.crew
    width = 4 if problem.boxes <= 30 else 2 if len(problem.quantity) <= 60 and problem.boxes <= 5000 else 0
    seconds = max(crew.left() / 2, _LEAST_SECONDS)
    # Large boxes first suits most cargo, but value comes first where some of it may have to stay behind.
    tries = [(problem.volume**1.1, False), (problem.worth, False), (problem.volume, True)]
    if problem.objective == "max_value":
        tries.insert(0, tries.pop(1))
    for prices, spread in tries:
        compact = 4 if problem.boxes <= _SECOND_TRY_UP_TO else 1
        reply = crew.ask(Stack(seconds=seconds, prices=prices, width=width, compact=compact, spread=spread), math.inf)
        state.offer(reply.layers if reply else ())
        done = state.bounds.met_by(state.score) or not crew.left()
        if done or (problem.boxes > 200 and not state.rationed) or problem.objective == "max_value":
            return
