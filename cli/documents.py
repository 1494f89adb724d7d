"""Letters, the hand-over to billing, and closing a year."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from cli.common import AsOf, Json, Ppe, Year, day_option, opened, print_json, print_table, warn, watched
from models.rules.bonifications import total
from presentation import explain, formats
from presentation.listing import Column, Listing, Row
from resources.i18n import _
from services.yearly import closing

app = typer.Typer()
letters = typer.Typer(no_args_is_help=True, help="Letters to customers.")
app.add_typer(letters, name="letters")


@letters.command()
def issue(
    context: typer.Context,
    year: Year,
    out: Annotated[Path, typer.Option(metavar="DIR")],
    ppe: Ppe = None,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Issue one letter per customer and point, for all that is due and every upward correction."""
    from services.documents import granting

    with opened(context) as register, watched() as progress:
        issued, held_back = granting.issue_due(register, year, ppe, as_of, out, progress)
    for each in held_back[:20]:
        warn(
            f"{each.point.ppe}, {formats.day(each.day)}: "
            f"{explain.advice(each) or _('The correction waits for a decision by a clerk.')}"
        )
    if as_json:
        print_json(
            {
                "letters": [
                    {
                        "number": each.number,
                        "kind": each.kind,
                        "ppe": each.ppe,
                        "amount": str(each.amount),
                        "file": str(each.file),
                    }
                    for each in issued
                ]
            }
        )
        return
    columns = [Column(_("Number")), Column(_("PPE")), Column(_("Amount"), "money"), Column(_("File"))]
    footer = _(
        "Letters issued: {count}, for {amount}.",
        count=len(issued),
        amount=formats.money(total(each.amount for each in issued)),
    )
    print_table(
        Listing(
            "", columns, [Row((each.number, each.ppe, each.amount, str(each.file))) for each in issued], footer=footer
        )
    )


@letters.command()
def save(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="DIR")],
    search: Annotated[str, typer.Option(help="A number, PPE or name.")] = "",
    eml: Annotated[bool, typer.Option("--eml", help="As e-mail drafts.")] = False,
    as_json: Json = False,
) -> None:
    """Write issued letters again, exactly as they are stored."""
    from models.paging import Query
    from services import listings
    from services.documents import archive

    with opened(context) as register:
        found = [row.key for row in listings.letters(register, Query(search)).rows]
        written = [str(each) for each in (archive.save_drafts if eml else archive.save_each)(register, found, out)]
    if as_json:
        print_json({"files": written})
    else:
        print(*written, sep="\n")


@app.command()
def handover(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="FILE", help=".xlsx or .csv")],
    seller: Annotated[str | None, typer.Option(help="Only this seller; empty for customers with none.")] = None,
    first: Annotated[date | None, day_option("--from", text="The first day of the letters.")] = None,
    last: Annotated[date | None, day_option("--to", text="Their last day.")] = None,
    as_json: Json = False,
) -> None:
    """Export granted bonifications for billing, and mark them as handed over."""
    from services.documents import handover as service

    with opened(context) as register:
        number, listing = service.hand_over(register, out, seller, first, last)
    if as_json:
        print_json(
            {
                "handover": number,
                "count": len(listing.rows),
                "total": str(total(row.cells[-1] for row in listing.rows)),
                "file": str(out),
            }
        )
    else:
        print_table(listing)


@app.command("close-year")
def close_year(
    context: typer.Context, year: Year, reason: Annotated[str, typer.Option(help="Needed to close it again.")] = ""
) -> None:
    """Store a year's figures as published."""

    with opened(context) as register, watched() as progress:
        closing.close_year(register, year, reason, progress)
    print(_("The year {year} is closed.", year=year))
