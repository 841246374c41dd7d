"""`--method layers`: the steps of Wang, Liu, Zhu and Shi, and nothing cleverer."""

import math

from stowline_common.layer import Layer
from stowline_common.messages import Stack
from stowline_common.plan import StopReason
from stowline_orchestrator.search.generation import generate_columns
from stowline_orchestrator.search.layer_pricer import LayerPricer
from stowline_orchestrator.search.master import Master
from stowline_orchestrator.search.state import State

_GENERATION_SHARE = 0.8  # The rest of the time is for stacking.
_LEFTOVER_WIDTH = 2


def solve_by_layers(state: State) -> tuple[StopReason, Stack]:
    """Generate layers and select from them. Returns the final task, which stacks them."""
    master = state.new_master()
    pricer = LayerPricer(state, master, task_seconds=min(max(state.crew.left() / 100, 0.1), 2.0))
    reason = generate_columns(master, [pricer], state.crew, state.crew.after(_GENERATION_SHARE))
    layers = select_layers(state, master)
    prices = state.problem.worth if state.rationed else state.problem.volume**1.1  # Large leftovers go first.
    return reason, Stack(seconds=0, layers=layers, prices=prices, width=_LEFTOVER_WIDTH)


def select_layers(state: State, master: Master) -> tuple[Layer, ...]:
    """Take layers by falling density, skipping any that needs boxes already used.

    The master's own come first, as often as it uses them; then any other, as often as the stock allows.
    """
    problem = state.problem
    cargo = problem.worth if state.rationed else problem.volume

    def density(layer: Layer) -> float:
        return layer.total(cargo) / (master.tariff.share(layer) * master.tariff.holds[layer.hold].volume)

    used = sorted(((layer, math.ceil(level - 1e-6)) for level, layer in master.usage), key=lambda e: -density(e[0]))
    others = [(layer, problem.boxes) for layer in sorted(state.pool.layers, key=density, reverse=True)]
    stock, selected = problem.quantity.copy(), []
    for layer, most in used + others:
        times = min(most, int((stock[layer.items] // layer.counts).min()))
        stock[layer.items] -= times * layer.counts
        selected += [layer] * times
    return tuple(sorted(selected, key=density, reverse=True))
