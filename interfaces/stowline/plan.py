"""The plan that Python users hold: the data, and ways to save and show it."""

from os import PathLike
from pathlib import Path
from typing import Self

from stowline import outputs
from stowline_common import plan
from stowline_common.errors import InputError
from stowline_common.validation import printable

_MOST_FAULTS = 10


class Plan(plan.Plan):
    """A checked plan, with its figures and the job that it answers."""

    def save(self, path: str | PathLike[str]) -> None:
        """Write the plan as .json, .html, .xlsx, .csv or .svg, by the ending of `path`."""
        outputs.save(self, path)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """The plan saved as JSON at `path`. Raises InputError if it breaks a rule of its job."""
        from stowline_common.check import check

        from stowline.reading.json_data import load_json

        source = printable(str(path))
        loaded = cls.from_dict(load_json(Path(path)), source)
        if faults := check(loaded.job, loaded):
            lines = [f"{source}: this plan does not pass the check, so it cannot be used:", *faults[:_MOST_FAULTS]]
            if len(faults) > _MOST_FAULTS:
                lines.append(f"... and {len(faults) - _MOST_FAULTS:,} more")
            raise InputError("\n  ".join(lines))
        return loaded

    def _repr_html_(self) -> str:
        from stowline.outputs.page import framed

        return framed(self)
