"""Letters, the hand-over to billing, and closing a year."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from cli.common import AsOf, Json, Ppe, Year, day_option, print_json, print_table, progress_bar, register_of, warn
from models.paging import Query
from models.rules.bonifications import total
from presentation import explain, formats, json_output
from presentation.tables import handover_tables, letter_tables
from resources.i18n import _
from services.documents.handover import hand_over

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
    from services.documents import granting  # Loads reportlab, which most commands do not need.

    with register_of(context) as register, progress_bar() as progress:
        issued, held_back = granting.issue_due(register, year, ppe=ppe, as_of=as_of, out=out, progress=progress)
    for each in held_back[:20]:
        advice = explain.advice(each) or _("The correction waits for a decision by a clerk.")
        warn(f"{each.point.ppe}, {formats.day(each.day)}: {advice}")
    if as_json:
        print_json({"letters": [json_output.letter(each) for each in issued]})
    else:
        print_table(letter_tables.just_issued(issued))


@letters.command()
def save(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="DIR")],
    search: Annotated[str, typer.Option(help="A number, PPE or name.")] = "",
    eml: Annotated[bool, typer.Option("--eml", help="As e-mail drafts.")] = False,
    as_json: Json = False,
) -> None:
    """Write issued letters again, exactly as they are stored."""
    from services.documents import archive  # Loads reportlab, which most commands do not need.

    write = archive.save_drafts if eml else archive.save_each
    with register_of(context) as register:
        letter_ids = [each.id for each in archive.search(register, Query(search)).items]
        written = [str(each) for each in write(register, letter_ids, out)]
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
    with register_of(context) as register:
        number, items = hand_over(register, out, seller, first, last)
    if as_json:
        amount = total(each.amount for each in items)
        print_json({"handover": number, "count": len(items), "total": str(amount), "file": str(out)})
    else:
        print_table(handover_tables.billing_file(items))


@app.command("close-year")
def close_year(
    context: typer.Context, year: Year, reason: Annotated[str, typer.Option(help="Needed to close it again.")] = ""
) -> None:
    """Store a year's figures as published."""
    from services.yearly import closing  # Loads reportlab, which most commands do not need.

    with register_of(context) as register, progress_bar() as progress:
        closing.close_year(register, year, reason, progress)
    print(_("The year {year} is closed.", year=year))
