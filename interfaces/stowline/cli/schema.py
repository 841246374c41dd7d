"""`stowline schema`."""

import json

import click


@click.command(short_help="Print the JSON Schemas and the AsyncAPI document.")
@click.argument("name", type=click.Choice(["job", "plan", "asyncapi"]), required=False)
def schema(name: str | None) -> None:
    """Print the JSON Schema of a job or a plan, or the AsyncAPI document of the bridge.

    Without an argument, prints one JSON object that holds all three under their names.
    """
    from stowline.bus.schemas import DOCUMENTS

    document = DOCUMENTS[name]() if name else {each: make() for each, make in DOCUMENTS.items()}
    click.echo(json.dumps(document, indent=2))
