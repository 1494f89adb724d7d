"""The hand-over to billing."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from cli.common import Json, day_option, print_json, print_table, register_of, warn
from models.rules.bonifications import total
from presentation.tables import handover_tables
from resources.i18n import _
from services.documents.handover import hand_over, write_again

app = typer.Typer()


@app.command()
def handover(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="FILE", help=".xlsx or .csv")],
    seller: Annotated[str | None, typer.Option(help="Only this seller; empty for customers with none.")] = None,
    first: Annotated[date | None, day_option("--from", text="The first day of the letters.")] = None,
    last: Annotated[date | None, day_option("--to", text="Their last day.")] = None,
    again: Annotated[
        int | None, typer.Option(min=1, max=2**31 - 1, metavar="NUMBER", help="Write an earlier hand-over again.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Export granted bonifications for billing, and mark them as handed over."""
    if again and (seller is not None or first or last):
        raise typer.BadParameter("--again writes the same rows as before, so it takes no --seller, --from or --to")
    with register_of(context) as register:
        done = write_again(register, again, out) if again else hand_over(register, out, seller, first, last)
    for path in done.kept:
        warn(_("The file that was there is kept as {path}", path=path))
    if as_json:
        amount = total(each.amount for each in done.items)
        print_json({"handover": done.number, "count": len(done.items), "total": str(amount), "file": str(out)})
    else:
        print_table(handover_tables.billing_file(done.items))
