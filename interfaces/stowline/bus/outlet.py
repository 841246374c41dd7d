"""Publishing that outlasts the bus's outages."""

import logging
import math
from collections.abc import Callable, Sequence
from contextlib import suppress

from stowline.bus.address import Address
from stowline.bus.options import Options
from stowline.bus.transport import Outgoing, Sink, TooLargeError, driver

RETRY_SECONDS = 0.5

_log = logging.getLogger(__name__)


class Stopping(BaseException):
    """Ends a wait, because the bridge is to exit. What is unacknowledged goes to another bridge."""


class Trouble:
    """Logs the start and the end of an outage, and not every try in between."""

    def __init__(self, activity: str) -> None:
        self._activity = activity
        self._cause: str | None = None

    def began(self, cause: str) -> None:
        if cause != self._cause:
            _log.warning("%s waits: %s", self._activity, cause)
        self._cause = cause

    def ended(self) -> None:
        if self._cause is not None:
            _log.info("%s goes on", self._activity)
        self._cause = None


class Outlet:
    """For one thread. The first connection must succeed."""

    def __init__(self, address: Address, options: Options) -> None:
        self._address = address
        self._open = lambda: driver(address).open_sink(address, options)
        self._sink: Sink | None = self._open()
        self._learned_limit = math.inf
        self._trouble = Trouble("publishing")

    def publish(self, messages: Sequence[Outgoing], pause: Callable[[float], None]) -> None:
        """Returns once the bus has the messages, however long that takes. Only `pause` raises."""
        while messages:
            fitted = messages
            try:
                self._sink = self._sink or self._open()
                limit = min(self._sink.limit, self._learned_limit)
                fitted = [each.smaller if each.smaller and each.size > limit else each for each in messages]
                self._sink.publish(fitted)
                self._trouble.ended()
                return
            except Exception as error:
                self.close()
                if isinstance(error, TooLargeError) and (sizes := [each.size for each in fitted if each.smaller]):
                    self._learned_limit = max(sizes) - 1
                    continue
                self._trouble.began(self._address.describe(error))
            pause(RETRY_SECONDS)

    def tend(self) -> None:
        try:
            if self._sink:
                self._sink.tend()
        except Exception:  # The next message opens another connection, and says so if it cannot.
            self.close()

    def close(self) -> None:
        sink, self._sink = self._sink, None
        if sink:
            with suppress(Exception):
                sink.close()
