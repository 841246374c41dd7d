"""Free room, kept as overlapping maximal cuboids, each with the anchor where its next block would go."""

from stowline_workers.kernels.jit import inline, inner
from stowline_workers.kernels.records import ASLEEP, FLIP_X, FLIP_Y, FLIP_Z, Array, Record, Setup

Cuboid = tuple[int, int, int, int, int, int]


@inline
def overlap(low: int, high: int, other_low: int, other_high: int) -> int:
    """The length that two ranges share; not positive if none."""
    return min(high, other_high) - max(low, other_low)


@inline
def at_level(top: Record, z: int, gap: int) -> bool:
    """Whether a base at height `z` rests on the top."""
    return 0 <= z - top.z1 <= gap


@inline
def _nearer_end(low: int, high: int, size: int, may_flip: int) -> tuple[int, int, int]:
    """The end of a range that is nearer a wall: its place, its distance and `may_flip` if it is the far one."""
    if may_flip and size - high < low:
        return high, size - high, may_flip
    return low, low, 0


@inline
def _offer_corner(space: Record, x0: int, y0: int, x1: int, y1: int, after: float, setup: Setup) -> None:
    x, from_x, flip_x = _nearer_end(x0, x1, setup.length, setup.flips & FLIP_X)
    y, from_y, flip_y = _nearer_end(y0, y1, setup.width, setup.flips & FLIP_Y)
    _, from_z, flip_z = _nearer_end(space.z0, space.z1, setup.height, setup.flips & FLIP_Z)
    # Of two spaces at one corner, the larger goes first.
    share = (space.x1 - space.x0) / setup.length * (space.y1 - space.y0) / setup.width
    rank = from_x * setup.pull_x + from_y * setup.pull_y + from_z * setup.pull_z
    rank += 0.5 - 0.5 * share * (space.z1 - space.z0) / setup.height
    if after < rank < space.rank:
        space.rank, space.anchor_x, space.anchor_y, space.flips = rank, x, y, flip_x | flip_y | flip_z


@inner
def anchor(space: Record, tops: Array, top_count: int, after: float, setup: Setup) -> None:
    """Give the space its best anchor of a rank above `after`, or put it to sleep."""
    space.rank = ASLEEP
    if setup.min_support == 0 or space.z0 == 0:
        _offer_corner(space, space.x0, space.y0, space.x1, space.y1, after, setup)
        return
    for t in range(top_count):
        top = tops[t]
        if at_level(top, space.z0, setup.support_gap) and top.stackable:
            x0, x1 = max(top.x0, space.x0), min(top.x1, space.x1)
            y0, y1 = max(top.y0, space.y0), min(top.y1, space.y1)
            if x0 < x1 and y0 < y1:
                _offer_corner(space, x0, y0, x1, y1, after, setup)


@inline
def contains(outer: Record, piece: Record) -> bool:
    low = (outer.x0 <= piece.x0) & (outer.y0 <= piece.y0) & (outer.z0 <= piece.z0)
    return low & (outer.x1 >= piece.x1) & (outer.y1 >= piece.y1) & (outer.z1 >= piece.z1)


@inline
def _add_piece(pieces: Array, count: int, room: Cuboid) -> int:
    piece = pieces[count]
    piece.x0, piece.y0, piece.z0, piece.x1, piece.y1, piece.z1 = room
    return count + 1


@inline
def _split(space: Record, taken: Cuboid, smallest: tuple[int, int, int], pieces: Array, count: int) -> int:
    """Add what is left of the space on each side of `taken`, where a box could still fit."""
    x0, y0, z0, x1, y1, z1 = space.x0, space.y0, space.z0, space.x1, space.y1, space.z1
    if taken[0] - x0 >= smallest[0]:
        count = _add_piece(pieces, count, (x0, y0, z0, taken[0], y1, z1))
    if x1 - taken[3] >= smallest[0]:
        count = _add_piece(pieces, count, (taken[3], y0, z0, x1, y1, z1))
    if taken[1] - y0 >= smallest[1]:
        count = _add_piece(pieces, count, (x0, y0, z0, x1, taken[1], z1))
    if y1 - taken[4] >= smallest[1]:
        count = _add_piece(pieces, count, (x0, taken[4], z0, x1, y1, z1))
    if taken[2] - z0 >= smallest[2]:
        count = _add_piece(pieces, count, (x0, y0, z0, x1, y1, taken[2]))
    if z1 - taken[5] >= smallest[2]:
        count = _add_piece(pieces, count, (x0, y0, taken[5], x1, y1, z1))
    return count


@inner
def carve(
    totals: Record,
    spaces: Array,
    tops: Array,
    pieces: Array,
    taken: Cuboid,
    smallest: tuple[int, int, int],
    setup: Setup,
) -> None:
    """Take a cuboid out of the free room."""
    count, kept, neighbours = 0, 0, 0
    for s in range(totals.spaces):
        space = spaces[s]
        depth = min(
            overlap(space.x0, space.x1, taken[0], taken[3]),
            overlap(space.y0, space.y1, taken[1], taken[4]),
            overlap(space.z0, space.z1, taken[2], taken[5]),
        )
        if depth > 0:
            count = _split(space, taken, smallest, pieces, count)
            continue
        spaces[kept] = space
        kept += 1
        if depth == 0:  # Every piece touches `taken`, so only a space that does too can contain one.
            neighbours += 1
            pieces[len(pieces) - neighbours] = spaces[kept - 1]

    for p in range(count):
        piece = pieces[p]
        covered = False
        for other in range(len(pieces) - neighbours, len(pieces)):
            covered |= contains(pieces[other], piece)
        for other in range(count):
            covered |= contains(pieces[other], piece) & (other != p)
        if covered:
            piece.x1 = piece.x0  # So that it cannot in turn cover an equal piece.
        elif kept < len(spaces):
            spaces[kept] = piece
            anchor(spaces[kept], tops, totals.tops, -1.0, setup)
            kept += 1
    totals.spaces = kept


@inline
def first_space(spaces: Array, count: int) -> int:
    """The waking space of least rank, or -1."""
    best, least = -1, ASLEEP
    for s in range(count):
        if spaces[s].rank < least:
            best, least = s, spaces[s].rank
    return best
