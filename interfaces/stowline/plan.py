"""The plan that Python users hold: the data, and ways to save and show it."""

from stowline_common import plan


class Plan(plan.Plan):
    """A checked plan, with its figures and the job that it answers."""
