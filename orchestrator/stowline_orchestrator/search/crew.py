"""Keeps workers busy. Work is written as errands: generators that yield a request and are sent its reply."""

import time
from collections.abc import Callable, Generator
from itertools import count

from stowline_common.messages import Reply, Request
from stowline_orchestrator.executors.base import Executor

Errand = Generator[Request, Reply, None]

_TICK = 0.1
_RETURN_TRIP = 0.05  # A task must end this long before the deadline for its reply to count.


class Crew:
    def __init__(self, executor: Executor, deadline: float, tick: Callable[[], bool]) -> None:
        """`tick` is called whenever there may be news, and returns True to end the search."""
        self._executor, self._tick = executor, tick
        self._errands: dict[int, Errand] = {}
        self._tickets = count()
        self._called_off = False
        self.deadline = deadline
        self.tasks = 0

    def hand_over(self, executor: Executor) -> None:
        self.dismiss()
        self._executor = executor

    @property
    def slots(self) -> int:
        return self._executor.slots()

    @property
    def busy(self) -> int:
        return len(self._errands)

    def left(self) -> float:
        return 0.0 if self._called_off else max(self.deadline - time.monotonic() - _RETURN_TRIP, 0.0)

    def hurry(self, seconds: float) -> None:
        """End within this long."""
        self.deadline = min(self.deadline, time.monotonic() + seconds)

    def after(self, share: float) -> float:
        """The moment when this share of the time left will have passed."""
        return time.monotonic() + share * self.left()

    def before(self, moment: float) -> bool:
        return self.left() > 0 and time.monotonic() < moment

    def budget(self, seconds: float) -> float:
        return min(seconds, self.left())

    def start(self, errand: Errand) -> None:
        self._resume(errand, None)

    def wait(self) -> None:
        """Pass the replies that come within a moment to their errands."""
        for ticket, reply in self._executor.collect(min(_TICK, max(self.deadline - time.monotonic(), 0.001))):
            if ticket in self._errands:
                self.tasks += 1
                self._resume(self._errands.pop(ticket), reply)
        self._called_off |= self._tick()

    def keep_busy(self, next_errand: Callable[[], Errand | None], until: float) -> None:
        """Start errands for free workers until the given moment, or until none is left to start or finish."""
        while self.before(until):
            while self.busy < self.slots and self.before(until) and (errand := next_errand()):
                self.start(errand)
            if not self.busy:
                return
            self.wait()

    def finish(self) -> None:
        """Wait for the errands under way, until the deadline."""
        while self.busy and not self._called_off and time.monotonic() < self.deadline:
            self.wait()

    def ask(self, request: Request, patience: float) -> Reply | None:
        """Drop all errands and run one task, even after the search has ended. None if no reply comes in time."""
        self.dismiss()
        ticket, given_up = next(self._tickets), time.monotonic() + patience
        self._executor.submit(ticket, request)
        while (left := given_up - time.monotonic()) > 0:
            for _, reply in self._executor.collect(min(_TICK, left)):
                self.tasks += 1
                return reply
            self._tick()
        self._executor.abandon()
        return None

    def dismiss(self) -> None:
        if self._errands:
            self._errands.clear()
            self._executor.abandon()

    def _resume(self, errand: Errand, reply: Reply | None) -> None:
        try:
            request = next(errand) if reply is None else errand.send(reply)
        except StopIteration:
            return
        ticket = next(self._tickets)
        self._errands[ticket] = errand
        self._executor.submit(ticket, request)
