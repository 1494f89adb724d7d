"""The hand-over to billing."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from cli.common import Json, Ppe, day_option, file_to_read, print_json, print_table, register_of, warn
from cli.confirming import warn_of_held
from models.results.handovers import Handed, HandedBySeller
from models.rules.bonifications import total
from presentation import json_output
from presentation.tables import account_tables
from resources.i18n import _
from services.documents import handover as handing
from services.documents import hub_messages

app = typer.Typer()


def _as_json(handed: Handed) -> dict[str, Any]:
    return {
        "handover": handed.number,
        "count": len(handed.items),
        "total": str(handed.amount),
        "file": str(handed.file),
        "parts": [str(path) for path in handed.files],
    }


def _print_one(handed: Handed, as_json: bool) -> None:
    if len(handed.files) > 1:
        warn(_("It takes several messages. Send each: {names}", names=", ".join(path.name for path in handed.files)))
    warn_of_held(handed.held)
    if as_json:
        print_json(_as_json(handed) | {"held": list(map(json_output.held, handed.held))})
    else:
        print_table(account_tables.billing_file(handed.items))


def _print_by_seller(done: HandedBySeller, as_json: bool) -> None:
    warn_of_held(done.held)
    if as_json:
        held = list(map(json_output.held, done.held))
        written = [{"seller": handed.items[0].seller, **_as_json(handed)} for handed in done.handovers]
        print_json({"total": str(total(handed.amount for handed in done.handovers)), "files": written, "held": held})
    else:
        print_table(account_tables.by_seller(done.handovers))


@contextmanager
def _saying_what_is_held(as_json: bool) -> Iterator[None]:
    """A run that can hand nothing over has still done its work, and gives `held` like any other."""
    try:
        yield
    except handing.AllHeld as stopped:
        warn_of_held(stopped.held)
        if as_json:
            nothing: dict[str, object] = {"handover": None, "count": 0, "total": "0.00", "file": None}
            print_json(nothing | {"parts": [], "files": [], "held": list(map(json_output.held, stopped.held))})


@app.command()
def handover(
    context: typer.Context,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help=".xlsx, .csv, or .xml for CSIRE.")] = None,
    by_seller: Annotated[Path | None, typer.Option(metavar="DIR", help="A file for each seller.")] = None,
    file_format: Annotated[
        Literal["csv", "xlsx", "xml"] | None, typer.Option("--format", help="Of --by-seller; csv unless given.")
    ] = None,
    seller: Annotated[str | None, typer.Option(help="Only this seller; empty for customers with none.")] = None,
    first: Annotated[date | None, day_option("--from", text="The first day of the letters.")] = None,
    last: Annotated[date | None, day_option("--to", text="Their last day.")] = None,
    ppe: Ppe = None,
    again: Annotated[
        int | None, typer.Option(min=1, max=2**31 - 1, metavar="NUMBER", help="Write an earlier hand-over again.")
    ] = None,
    schemas: Annotated[
        Path | None,
        typer.Option(metavar="DIR", callback=file_to_read, help="Validate CSIRE messages against the schemas here."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Export granted bonifications for billing, and mark them as handed over."""
    if (out is None) == (by_seller is None):
        raise typer.BadParameter("give either --out or --by-seller")
    if again and (seller is not None or first or last or ppe or by_seller):
        raise typer.BadParameter(
            "--again writes the same rows as before, so it takes no --seller, --from, --to, --ppe or --by-seller"
        )
    if out and file_format:
        raise typer.BadParameter("the name of --out gives its format, so it takes no --format")
    suffix = out.suffix.lower() if out else f".{file_format or 'csv'}"
    if schemas and suffix != handing.HUB:
        raise typer.BadParameter("--schemas validates only CSIRE messages, which are .xml")
    schemas = schemas or hub_messages.schemas_folder()
    with register_of(context) as register, _saying_what_is_held(as_json):
        if by_seller:
            done = handing.by_seller(register, by_seller, seller, first, last, ppe, suffix=suffix, schemas=schemas)
            _print_by_seller(done, as_json)
        elif out and again:
            _print_one(handing.write_again(register, again, out, schemas=schemas), as_json)
        elif out:
            _print_one(handing.hand_over(register, out, seller, first, last, ppe, schemas=schemas), as_json)
        if suffix == handing.HUB and (note := hub_messages.joining_note(register)):
            warn(note)
