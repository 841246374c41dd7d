"""Values blocks at given prices and indexes them by size and by the items that they use."""

import numpy as np

from stowline_workers.kernels.jit import entry, inline, inner
from stowline_workers.kernels.records import BLOCK, Array, Setup

_FLOOR_ONLY_BOOST = 3.0  # They get no second chance once the floor is covered.
_FILL_STEPS = 16384


@inline
def _shift_for(size: int, steps: int) -> int:
    shift = 0
    while size >> shift >= steps:
        shift += 1
    return shift


@entry
def value_blocks(
    blocks: Array, parts: Array, items: Array, prices: Array, appeal: Array, fewness: float, density: float
) -> Array:
    """Set each block's value and headroom, and return the merits: summed appeal × boxes^-fewness."""
    merits = np.empty(len(blocks))
    for b in range(len(blocks)):
        block = blocks[b]
        value, merit, headroom = 0.0, 0.0, 1e18
        for p in range(block.first_part, block.first_part + block.parts):
            part = parts[p]
            item = items[part.item]
            value += prices[part.item] * part.need
            merit += appeal[part.item] * part.need
            spare = (item.max_load - item.weight * (part.nz - 1)) * item.stackable if item.stackable else 0.0
            headroom = min(headroom, max(spare, 0.0) / (density * part.dx * part.dy))
        block.value, block.headroom = value, int(headroom)
        block.merit = merit * float(block.boxes) ** -fewness * (_FLOOR_ONLY_BOOST if block.floor_only else 1.0)
        merits[b] = block.merit
    return merits


@inner
def _index_sizes(blocks: Array, shift: tuple[int, int, int], no_larger: Array, of_stage: Array) -> None:
    for b in range(len(blocks)):
        block, word, bit = blocks[b], b >> 6, 1 << (b & 63)
        no_larger[0, block.dx >> shift[0], word] |= bit
        no_larger[1, block.dy >> shift[1], word] |= bit
        no_larger[2, block.dz >> shift[2], word] |= bit
        of_stage[block.stage, word] |= bit
    for axis in range(3):
        for step in range(1, no_larger.shape[1]):
            for word in range(no_larger.shape[2]):
                no_larger[axis, step, word] |= no_larger[axis, step - 1, word]


@inner
def _sort_uses(blocks: Array, parts: Array, level_start: Array, ends: Array, uses: Array) -> None:
    """A counting sort by item, then by falling need. `ends` starts as the first row of each such level."""
    for b in range(len(blocks)):
        for p in range(blocks[b].first_part, blocks[b].first_part + blocks[b].parts):
            part = parts[p]
            if part.need:
                level = level_start[part.item + 1] - part.need
                uses[ends[level], 0], uses[ends[level], 1] = b, part.need
                ends[level] += 1


@entry
def index_blocks(
    unranked: Array, order: Array, parts: Array, items: Array, setup: Setup
) -> tuple[Array, Array, Array, Array, Array, tuple[int, int, int]]:
    """A Table's `blocks`, `no_larger`, `of_stage`, `use_start`, `uses` and `shift`.

    The blocks in `order` are indexed. The others follow them, and no search finds them.
    """
    ranked = np.empty(len(unranked), BLOCK)
    for b in range(len(unranked)):
        ranked[b] = unranked[order[b] if b < len(order) else b]
    blocks = ranked[: len(order)]
    words = (len(blocks) + 63) >> 6
    steps = 32 if words < 4 else 256
    shift = (_shift_for(setup.length, steps), _shift_for(setup.width, steps), _shift_for(setup.height, steps))
    no_larger = np.zeros((3, steps, words), np.int64)
    of_stage = np.zeros((setup.stages, words), np.int64)
    _index_sizes(blocks, shift, no_larger, of_stage)

    level_start = np.zeros(len(items) + 1, np.int64)
    for i in range(len(items)):
        level_start[i + 1] = level_start[i] + items[i].stock
    starts = np.zeros(level_start[-1] + 1, np.int64)
    for b in range(len(blocks)):
        for p in range(blocks[b].first_part, blocks[b].first_part + blocks[b].parts):
            if parts[p].need:
                starts[level_start[parts[p].item + 1] - parts[p].need + 1] += 1
    for level in range(1, len(starts)):
        starts[level] += starts[level - 1]
    use_start = np.zeros(len(items) + 1, np.int64)
    for i in range(len(items) + 1):
        use_start[i] = starts[level_start[i]]
    uses = np.empty((starts[-1], 2), np.int32)
    _sort_uses(blocks, parts, level_start, starts, uses)
    return ranked, no_larger, of_stage, use_start, uses, shift


@entry
def fillable_gaps(shapes: Array, setup: Setup) -> tuple[Array, tuple[int, int, int], tuple[int, int, int]]:
    """A Table's `fillable`, `fill_shift` and `smallest`: a subset sum of box sizes on each axis."""
    room = (setup.length, setup.width, setup.height)
    shift = (_shift_for(room[0], _FILL_STEPS), _shift_for(room[1], _FILL_STEPS), _shift_for(room[2], _FILL_STEPS))
    fillable = np.zeros((3, 1 + max(room[0] >> shift[0], room[1] >> shift[1], room[2] >> shift[2])), np.float32)
    smallest = np.zeros(3, np.int64)
    for axis in range(3):
        row, steps = fillable[axis], 1 + (room[axis] >> shift[axis])
        row[0], smallest[axis] = 1, room[axis]
        for s in range(len(shapes)):
            smallest[axis] = min(smallest[axis], shapes[s, 1 + axis])
            size = max(1, shapes[s, 1 + axis] >> shift[axis])
            if row[size] == 0:
                for gap in range(size, steps):
                    row[gap] = max(row[gap], row[gap - size])
        row[0] = 0
        for gap in range(1, steps):
            row[gap] = gap << shift[axis] if row[gap] else row[gap - 1]
    return fillable, shift, (smallest[0], smallest[1], smallest[2])
