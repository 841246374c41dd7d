"""An orchestrator's settings. The command line reads the defaults here, so this imports nothing heavy."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Policy:
    jobs: int = 4  # Slots for any job.
    small_jobs: int = 2  # Further slots that only small jobs get.
    retention: float = 7 * 24 * 3600
    lease: float = 15.0

    @property
    def sweep(self) -> float:
        """Seconds between looks for lapsed leases and for jobs past their retention time."""
        return min(self.lease / 8, 2.0)
