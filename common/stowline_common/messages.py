"""The tasks that workers run, and what each is asked and answers."""

from dataclasses import dataclass
from typing import ClassVar

from stowline_common.wire import message

TASK_NAMES = (
    "stowline.price_layer",
    "stowline.check_placement",
    "stowline.price_beam",
    "stowline.fill",
    "stowline.repack",
    "stowline.exact",
    "stowline.stack",
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Request:
    """A task's argument. A task has no side effects, so it is safe to run twice."""

    task: ClassVar[str]
    seconds: float  # The task returns soon after this long, with the best that it has.


@message
@dataclass(frozen=True, eq=False)
class Reply:
    """Every task's answer."""

    seconds: float = 0.0  # Spent solving.
