"""The public page of outages."""

from pathlib import Path
from typing import Annotated

import typer

from cli.common import Json, print_result, register_of
from services import forms

app = typer.Typer()


@app.command()
def publish(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="DIR", help="A folder of its own.")],
    at: Annotated[str | None, typer.Option(metavar="TIME", help="By default, now.")] = None,
    as_json: Json = False,
) -> None:
    """Write the public page of present and planned outages, with its Atom, iCalendar and JSON."""
    from services.public import publishing  # Loads reportlab, which most commands do not need.

    with register_of(context) as register:
        page = publishing.publish(register, out, forms.instant(at, "at") if at else None)
    print_result(as_json, publishing.as_json(page), out / "index.html")
