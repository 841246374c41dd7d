"""Publishing that outlasts the bus's outages."""

import logging
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count

from stowline.bus.address import Address
from stowline.bus.options import Options
from stowline.bus.transport import Outgoing, Sink, TooLargeError, driver

RETRY_SECONDS = 0.5
_REPLY_TRIES = 2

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
        """Returns once the bus has the messages, however long that takes. `pause` may raise Stopping."""
        if not messages:
            return
        try:
            self._send(self._connected(pause), messages)
        except Exception as error:
            if not isinstance(error, TooLargeError):
                self._trouble.began(self._address.describe(error))
            # One by one, so that what did get through is not repeated at each try, and a bad reply is lost alone.
            for message in messages:
                self._insist(message, pause)
        self._trouble.ended()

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

    def _insist(self, message: Outgoing, pause: Callable[[float], None]) -> None:
        for tries in count(1):
            try:
                return self._send(self._connected(pause), [message])
            except Exception as error:
                cause = self._address.describe(error)
                if isinstance(error, TooLargeError) and message.smaller:
                    self._learned_limit = min(self._learned_limit, message.size - 1)
                    message = message.smaller
                elif message.reply and tries >= _REPLY_TRIES:
                    _log.warning("a reply was not delivered", extra={"to": message.destination, "cause": cause})
                    return
                else:
                    self._trouble.began(cause)
                    pause(RETRY_SECONDS)

    def _connected(self, pause: Callable[[float], None]) -> Sink:
        while not self._sink:
            try:
                self._sink = self._open()
            except Exception as error:
                self._trouble.began(self._address.describe(error))
                pause(RETRY_SECONDS)
        return self._sink

    def _send(self, sink: Sink, messages: Sequence[Outgoing]) -> None:
        limit = min(sink.limit, self._learned_limit)
        try:
            sink.publish([each.smaller if each.smaller and each.size > limit else each for each in messages])
        except Exception:
            self.close()
            raise
