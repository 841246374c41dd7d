"""The connection to the Redis that holds the jobs."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from stowline_common.errors import InputError
from stowline_common.urls import hide_passwords
from stowline_orchestrator.service.errors import StoreUnreachableError
from stowline_orchestrator.service.records import RECORD_VERSION


class Database:
    """Connects on first use. Any thread may use it."""

    def __init__(self, url: str, namespace: str | None = None) -> None:
        self.url = url
        self.prefix = f"{namespace or os.environ.get('STOWLINE_NAMESPACE') or 'stowline'}:service:"
        # The one retry replaces a connection that went stale in the pool.
        self.redis: Any = redis.Redis.from_url(
            url, socket_connect_timeout=3, socket_timeout=10, socket_keepalive=True, retry=Retry(NoBackoff(), 1)
        )
        self._transitions = self.redis.register_script(files(__package__).joinpath("transitions.lua").read_bytes())

    def run(self, operation: str, *arguments: str | bytes | int, **fields: str | int) -> Any:
        """Run an operation of transitions.lua. `fields` follow the arguments as names and values."""
        pairs = [part for pair in fields.items() for part in pair]
        with self.reaching():
            return self._transitions(args=[self.prefix, RECORD_VERSION, operation, *arguments, *pairs])

    @contextmanager
    def reaching(self) -> Iterator[None]:
        """Turns Redis's errors into StoreUnreachableError."""
        try:
            yield
        except (redis.RedisError, OSError) as error:
            raise StoreUnreachableError(
                hide_passwords(f"the job store at {self.url} cannot be used: {error}")
            ) from None

    def close(self) -> None:
        self.redis.close()


def milliseconds(seconds: float) -> int:
    return round(1000 * seconds)


def store_url(broker: str, store: str | None) -> str:
    url = (store or broker).replace("redis+socket://", "unix://")
    if not url.startswith(("redis://", "rediss://", "unix://")):
        raise InputError("jobs are kept in Redis: name one with --store redis://host:6379/0")
    return url
