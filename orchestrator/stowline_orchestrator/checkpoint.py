"""What a search saves so that another process can carry it on."""

import hashlib
from dataclasses import dataclass

from stowline_common.layer import Layer
from stowline_common.problem import Problem
from stowline_common.wire import WireError, decode, encode, message
from stowline_orchestrator.standing import Standing

VERSION = 1
MOST_COLUMNS = 2000


@message
@dataclass(frozen=True)
class Checkpoint:
    version: int
    problem: bytes  # A fingerprint: layers mean nothing on another grid.
    seconds: float
    loads: tuple[Layer, ...]
    columns: tuple[Layer, ...]
    history: tuple[Standing, ...]
    rounds: int
    tasks: int


def fingerprint(problem: Problem) -> bytes:
    return hashlib.sha256(encode(problem)).digest()


def restored(data: bytes | None, problem: Problem) -> Checkpoint | None:
    """None for a checkpoint that this release cannot use: it only saves time, so the search starts afresh."""
    try:
        saved = decode(data) if data else None
    except WireError:
        return None
    usable = isinstance(saved, Checkpoint) and saved.version == VERSION and saved.problem == fingerprint(problem)
    return saved if usable else None
