"""`stowline report`, and the `-o` option that every command with a plan to write shares."""

from pathlib import Path

import click

from stowline.outputs import FORMATS, check_targets


def _checked(_context: click.Context, _option: click.Parameter, paths: tuple[Path, ...]) -> tuple[Path, ...]:
    check_targets(paths)
    return tuple(dict.fromkeys(paths))


output_option = click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    callback=_checked,
    help=f"Write the plan here; the ending picks the format ({', '.join(FORMATS)}). May be repeated.",
)


@click.command()
@click.argument("plan", type=click.Path(path_type=Path, readable=False))
@output_option
def report(plan: Path, outputs: tuple[Path, ...]) -> None:
    """Redraw a saved plan as a report, a spreadsheet or a drawing.

    PLAN is a .json file that Stowline wrote. It is checked again first, and its summary is printed.

    \b
    Example:
      stowline report plan.json -o plan.html -o plan.xlsx
    """
    from stowline.cli.summary import deliver
    from stowline.plan import Plan

    deliver(Plan.load(plan), outputs)
