"""`--method auto`: which work suits which job, and for how long."""

from itertools import count

from stowline_common.messages import Exact, Verdict
from stowline_common.plan import StopReason
from stowline_common.problem import CLOSED, X
from stowline_common.score import emptiest
from stowline_orchestrator.knobs import knob
from stowline_orchestrator.search.beam_pricer import BeamPricer
from stowline_orchestrator.search.beams import widening_beams
from stowline_orchestrator.search.crew import Errand
from stowline_orchestrator.search.generation import Pricer, generate_columns
from stowline_orchestrator.search.layer_pricer import LayerPricer
from stowline_orchestrator.search.repacking import Drain, eliminating, squeezing
from stowline_orchestrator.search.rounding import choose_whole_loads, dive, rounded_down, stacking
from stowline_orchestrator.search.state import State

EXACT_UP_TO = 20  # Boxes.
_FEW_BOXES_PER_LOAD = 40
_TIDY_FROM = 250  # Boxes. Smaller jobs are done once the cost is least; larger ones go on to drain the emptiest.
_PALLET_FROM = 30  # Boxes on the last pallet, from which its height is worth a search.
_LONGEST_CYCLE = 120.0


def settled(state: State, tidy: bool) -> bool:
    """Whether the best plan meets the bound, and tidying it could not gain enough to wait for."""
    return state.bounds.met_by(state.score) and not (tidy and (_worth_draining(state) or _worth_lowering(state)))


def _worth_draining(state: State) -> bool:
    if len(state.loads) < 2 or state.rationed or state.problem.boxes < _TIDY_FROM:
        return False
    return state.score.emptiest > state.bounds.least_in_emptiest(len(state.loads)) * (1 + 1e-6)


def _worth_lowering(state: State) -> bool:
    problem = state.problem
    if not state.loads or state.rationed or problem.open_axis != CLOSED:
        return False
    last = emptiest(problem, state.loads)
    hold = problem.holds[last.hold]
    flat = state.score.emptiest / hold.volume * hold.size[hold.axis]
    return hold.top_loaded and last.counts.sum() >= _PALLET_FROM and len(last.items) > 1 and state.score.sprawl > flat


def improve(state: State) -> StopReason:
    """Work on the best plan until it is settled or the time is up."""
    problem, crew = state.problem, state.crew
    if problem.open_axis == CLOSED:
        state.pool.add(state.loads)
    if problem.boxes <= EXACT_UP_TO and _finish_exactly(state):
        return StopReason.CONVERGED
    while crew.left() > 0:
        if problem.open_axis != CLOSED and not state.rationed:
            _shorten(state)
        elif state.rationed and (problem.open_axis != CLOSED or sum(hold.count for hold in problem.holds) == 1):
            _fill_one(state)
        elif state.bounds.met_by(state.score) and not _worth_draining(state):
            _squeeze(state, 1.0)
        else:
            _fill_several(state)
        crew.wait()
    crew.finish()
    return StopReason.TIME_LIMIT


def _finish_exactly(state: State) -> bool:
    """Returns whether CP-SAT has shown that its model holds nothing better."""
    exhausted = []

    def exact() -> Errand:
        seconds = 0.5
        while state.crew.before(until):
            basis = state.score
            reply = yield Exact(seconds=state.crew.budget(seconds), seed=state.seed(), loads=state.loads)
            if reply.verdict == Verdict.IMPOSSIBLE:
                state.bounds.proven = basis
            if reply.verdict != Verdict.UNKNOWN:
                exhausted.append(reply.verdict)
                return
            if not state.offer(reply.layers):
                seconds = min(2 * seconds, 8.0)

    crew = state.crew
    if not state.rationed:
        first = squeezing if state.problem.open_axis != CLOSED else eliminating
        crew.start(first(state, crew.after(0.03)))
    else:
        crew.start(stacking(state, (), 0.3))
    until = crew.after(0.6)
    errands = iter([exact()])
    crew.keep_busy(lambda: next(errands, None), until)
    return bool(exhausted) and not state.problem.load_limits


def _shorten(state: State) -> None:
    problem, crew = state.problem, state.crew
    if problem.open_axis == X and not state.rounds:
        master = state.new_master()
        generate_columns(master, [BeamPricer(state, master, X)], crew, crew.after(knob("stripcg", 0.1)))
        crew.start(stacking(state, rounded_down(master), crew.left() / 20, 4))
    _squeeze(state, 1.0)


def _squeeze(state: State, share: float) -> None:
    until = state.crew.after(share)
    state.crew.keep_busy(lambda: squeezing(state, until), until)


def _fill_one(state: State) -> None:
    crew, holds, streams = state.crew, range(len(state.problem.holds)), count()
    until = crew.after(knob("beamshare", 1.0))

    def next_beams() -> Errand:
        stream = next(streams)
        return widening_beams(state, holds[stream % len(holds)], until, usual=stream < len(holds))

    crew.keep_busy(next_beams, until)
    if state.rationed:
        crew.keep_busy(Drain(state).next_errand, crew.after(1.0))


def _fill_several(state: State) -> None:
    """One cycle: generate columns, dive, choose among the pool, and repack the best plan."""
    problem, crew = state.problem, state.crew
    cycle = min(crew.left(), _LONGEST_CYCLE)
    small_loads = problem.boxes / max(len(state.loads), 1) < _FEW_BOXES_PER_LOAD

    def after(share: float) -> float:
        return crew.after(min(1.0, share * cycle / max(crew.left(), 1e-9)))

    master = state.new_master()
    loads = BeamPricer(state, master)
    loads.task_seconds = min(cycle / 100, 1.0)
    crew.start(stacking(state, (), min(cycle / 20, 3.0), spread=True))
    pricers: list[Pricer] = [loads]
    if not small_loads and knob("slabs", 1):
        walls = BeamPricer(state, master, X)
        walls.task_seconds, walls.most_running = loads.task_seconds / 2, 1 + crew.slots // 4
        layers = LayerPricer(state, master, loads.task_seconds / 2, errands=3)
        pricers = [layers, loads] if problem.holds[0].top_loaded else [walls, layers, loads]
    generate_columns(master, pricers, crew, after(knob("root", 0.07 if small_loads else 0.15)))
    if any(layer.axis != CLOSED for _, layer in master.usage):
        crew.start(stacking(state, rounded_down(master), min(cycle / 20, 3.0)))
    dive(state, master, loads, after(knob("dive", 0.1 if small_loads else 0.4)))

    drain, end = Drain(state), after(1.0)
    while crew.before(end):
        until = min(end, after(0.15))
        reducible = not state.rationed and not state.bounds.met_by(state.score)
        if reducible and small_loads:
            crew.keep_busy(lambda until=until: eliminating(state, until), until)
            if crew.left() > 0.3 and (chosen := choose_whole_loads(state, master, crew.budget(cycle / 20))):
                crew.start(stacking(state, chosen, 0.3))
        elif _worth_lowering(state) and crew.left() < 0.1 * cycle:
            _squeeze(state, 1.0)
        else:
            crew.keep_busy(drain.next_errand, until)
        if not crew.busy:
            return
