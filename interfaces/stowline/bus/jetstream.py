"""NATS: three subjects, each kept by a JetStream stream, and one durable pull consumer for the bridges."""

import asyncio
import json
import logging
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.js import api, errors

from stowline.bus.address import Address
from stowline.bus.options import Options
from stowline.bus.transport import BATCH, TIMEOUT_SECONDS, BusError, Delivery, Outgoing, TooLargeError

_ACK_SECONDS = 10  # A dead bridge's requests pass to another after so long.
_PULL_SECONDS = 2
_KEEP_SECONDS = 7 * 24 * 3600
_PULL_EXPIRED = "408"
_TOO_LARGE = 10054

_log = logging.getLogger(__name__)


class _Link:
    """The client is asynchronous, and its loop runs only during a call."""

    def __init__(self, address: Address, options: Options) -> None:
        self._runner = asyncio.Runner(loop_factory=asyncio.new_event_loop)
        self._client = Client()
        self._jetstream = self._client.jetstream(timeout=TIMEOUT_SECONDS)
        self._trouble: Exception | None = None
        try:
            self._runner.run(self._open(address, options))
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        with suppress(Exception):
            self._runner.run(asyncio.wait_for(self._client.close(), 2))
        self._runner.close()

    async def _open(self, address: Address, options: Options) -> None:
        await self._connect(address)
        try:
            self._requests = await self._stream(options.requests, retention=api.RetentionPolicy.WORK_QUEUE)
            await self._stream(options.events, max_age=_KEEP_SECONDS)
            await self._stream(options.dead_letters)
        except errors.ServiceUnavailableError:
            raise BusError("JetStream does not answer; start nats-server with -js") from None

    async def _connect(self, address: Address) -> None:
        async def note(error: Exception) -> None:
            self._trouble = error
            _log.debug("NATS reports: %r", error)

        login: dict[str, Any] = {"token": address.user}
        if address.password is not None:
            login = {"user": address.user, "password": address.password}
        try:
            await self._client.connect(
                [f"{'tls' if address.tls else 'nats'}://{server}" for server in address.servers],
                name="stowline bridge",
                tls=address.tls.context() if address.tls else None,
                allow_reconnect=False,
                max_reconnect_attempts=1,
                reconnect_time_wait=0,
                error_cb=note,
                **login,
            )
        except Exception as error:
            raise self._trouble or error from None  # Its own error says only that no server is left.

    async def _stream(self, subject: str, **config: Any) -> str:
        """A stream that already keeps the subject is used as it is."""
        try:
            return await self._jetstream.find_stream_name_by_subject(subject)
        except errors.NotFoundError:
            name = subject.replace(".", "_").upper()
            await self._jetstream.add_stream(name=name, subjects=[subject], storage=api.StorageType.FILE, **config)
            return name

    def _check(self) -> None:
        if not self._client.is_connected:
            raise BusError(f"the connection was closed: {self._client.last_error or self._trouble or 'by the server'}")


class JetStreamSource(_Link):
    """Pulls by itself: the client's `fetch` takes any message with a header named Status for the server's own."""

    async def _open(self, address: Address, options: Options) -> None:
        await super()._open(address, options)
        durable = options.group.replace(".", "_")
        try:
            consumer = await self._jetstream.consumer_info(self._requests, durable)
        except errors.NotFoundError:
            config = api.ConsumerConfig(durable_name=durable, filter_subject=options.requests, ack_wait=_ACK_SECONDS)
            consumer = await self._jetstream.add_consumer(self._requests, config)
        stream = await self._jetstream.stream_info(self._requests)
        reads = consumer.config.filter_subject or ", ".join(stream.config.subjects or ())
        if reads != options.requests:  # It might be handed the bridge's own events.
            raise BusError(f"the consumer {durable} reads {reads}, not {options.requests} alone; use another --group")
        self._pull_subject = f"$JS.API.CONSUMER.MSG.NEXT.{self._requests}.{durable}"
        self._inbox = await self._client.subscribe(self._client.new_inbox())
        self._owed, self._overdue = 0, 0.0
        self._held: list[Msg] = []

    def receive(self, seconds: float) -> list[Delivery]:
        return [_delivery(message) for message in self._runner.run(self._receive(seconds))]

    def acknowledge(self, deliveries: Sequence[Delivery]) -> None:
        done, self._held = self._held[: len(deliveries)], self._held[len(deliveries) :]
        self._runner.run(self._tell(done, Msg.Ack.Ack))

    def hold(self, seconds: float) -> None:
        self._runner.run(self._tell(self._held, Msg.Ack.Progress))
        time.sleep(seconds)

    async def _receive(self, seconds: float) -> list[Msg]:
        self._check()
        if self._owed <= 0:
            pull = json.dumps({"batch": BATCH, "expires": _PULL_SECONDS * 10**9}).encode()
            await self._client.publish(self._pull_subject, pull, reply=self._inbox.subject)
            self._owed, self._overdue = BATCH, time.monotonic() + _PULL_SECONDS + TIMEOUT_SECONDS / 2
        try:
            self._note(await self._inbox.next_msg(seconds))
        except TimeoutError:
            if time.monotonic() > self._overdue:
                raise BusError("the consumer does not answer") from None
        while self._inbox.pending_msgs:
            self._note(await self._inbox.next_msg())
        return list(self._held)

    def _note(self, message: Msg) -> None:
        if message.reply:
            self._owed -= 1
            self._held.append(message)
        elif (status := message.headers or {}).get("Status") == _PULL_EXPIRED:
            self._owed = 0
        else:
            raise BusError(f"the consumer answers {' '.join(status.values())}")

    async def _tell(self, messages: Sequence[Msg], word: bytes) -> None:
        for message in messages:
            await self._client.publish(message.reply, word)
        await self._client.flush(int(TIMEOUT_SECONDS))


class JetStreamSink(_Link):
    @property
    def limit(self) -> float:
        return self._client.max_payload

    def publish(self, messages: Sequence[Outgoing]) -> None:
        self.tend()
        self._runner.run(self._publish(messages))

    def tend(self) -> None:
        self._runner.run(asyncio.sleep(0.001))
        self._check()

    async def _publish(self, messages: Sequence[Outgoing]) -> None:
        outcomes = await asyncio.gather(*map(self._send, messages), return_exceptions=True)
        for message, outcome in zip(messages, outcomes, strict=True):
            if isinstance(outcome, errors.APIError) and outcome.err_code == _TOO_LARGE:
                raise TooLargeError(outcome.description)
            if isinstance(outcome, BaseException) and not message.reply:
                raise BusError(f"{message.destination}: {outcome}")
        await self._client.flush(int(TIMEOUT_SECONDS))

    async def _send(self, message: Outgoing) -> None:
        # Nats- headers are orders to the server. With Nats-Msg-Id it would swallow the answer to a repeated request.
        headers = {
            name: value
            for name, value in message.headers.items()
            if value.isprintable() and not name.lower().startswith("nats-") and name != "Status"
        }
        publish = self._client.publish if message.reply else self._jetstream.publish
        await publish(message.destination, message.body, headers=headers)


open_source, open_sink = JetStreamSource, JetStreamSink


def _delivery(message: Msg) -> Delivery:
    headers = dict(message.headers or {})
    position = f"{message.metadata.sequence.stream}-{message.metadata.timestamp.timestamp():.6f}"
    return Delivery(message.data, headers, headers.get("Nats-Msg-Id") or position)
