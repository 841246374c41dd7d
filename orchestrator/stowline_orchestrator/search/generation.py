"""The column generation loop, which both methods share."""

import time
from collections.abc import Sequence
from typing import Protocol

from stowline_common.plan import StopReason
from stowline_orchestrator.search.crew import Crew, Errand
from stowline_orchestrator.search.master import Master

_LP_TIME_SHARE = 0.25  # A large LP waits for more columns between solves, so that workers are not kept waiting.


class Pricer(Protocol):
    def reprice(self) -> None:
        """The master has new duals."""

    def next_errand(self) -> Errand | None:
        """A search for columns, which it adds to the pool. None if there is nothing more to try at these duals."""


def generate_columns(master: Master, pricers: Sequence[Pricer], crew: Crew, until: float) -> StopReason:
    """Add columns to the master until none would lower its cost. Workers never wait for a round to end."""
    next_solve = 0.0
    master.update()
    for pricer in pricers:
        pricer.reprice()
    while crew.before(until):
        started = time.monotonic()
        if (started >= next_solve or not crew.busy) and master.update():
            next_solve = started + (time.monotonic() - started) / _LP_TIME_SHARE
            for pricer in pricers:
                pricer.reprice()
        in_flight = crew.slots + 1 + crew.slots // 4  # With a few spare, a worker finds its next task waiting.
        for pricer in pricers:
            while crew.busy < in_flight and (errand := pricer.next_errand()):
                crew.start(errand)
        if not crew.busy:
            return StopReason.CONVERGED
        crew.wait()
    master.update()
    return StopReason.TIME_LIMIT
