"""What one server accepts. The command line reads the defaults here, so this imports nothing heavy."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    max_body: int = 32  # Megabytes.
    max_time_limit: int = 3600
    max_queued: int = 1000

    @property
    def max_body_bytes(self) -> int:
        return self.max_body * 1_000_000
