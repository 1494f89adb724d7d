"""Commands that only read: points, interruptions, bonifications, accounts, consumption and the summary."""

import re
from pathlib import Path
from typing import Annotated

import typer

from cli.common import AsOf, Json, Ppe, Year, print_json, print_table, progress_bar, register_of, warn
from models.results.summary import Selection
from models.rules.bonifications import total
from models.rules.interruptions import NOTICE_UNRECORDED
from models.rules.records import Scope
from presentation import explain, formats, json_output, year_texts
from presentation.tables import account_tables, call_tables, network_tables, outage_tables, summary_tables
from resources.i18n import _, n_
from services import forms
from services.dispatch import calls
from services.recording import energy
from services.settlement import settling
from services.settlement.years import interruptions_of_year
from services.yearly import summary as yearly

app = typer.Typer()


@app.command()
def interruptions(
    context: typer.Context, year: Year, ppe: Ppe = None, as_of: AsOf = None, as_json: Json = False
) -> None:
    """List interruptions with their class."""
    with register_of(context) as register, progress_bar() as progress:
        point_interruptions = interruptions_of_year(register, year, ppe, as_of, progress)
    if unrecorded := sum(
        bool(point_interruption.interruption.marks & NOTICE_UNRECORDED) for point_interruption in point_interruptions
    ):
        warn(
            n_(
                "{count} planned interruption has no notice recorded, and counts as planned.",
                "{count} planned interruptions have no notice recorded, and count as planned.",
                unrecorded,
            )
        )
    if as_json:
        print_json({"interruptions": json_output.interruptions(point_interruptions)})
    else:
        print_table(outage_tables.interruptions_of_all_points(point_interruptions))


@app.command()
def settle(context: typer.Context, year: Year, ppe: Ppe = None, as_of: AsOf = None, as_json: Json = False) -> None:
    """List bonifications; with --ppe, also their calculation. Changes nothing."""
    with register_of(context) as register, progress_bar() as progress:
        bonifications = settling.settle(register, year, ppe, as_of, progress)
        today = register.when(as_of).today
    advice = dict.fromkeys(f"{owed.point.ppe}: {explain.advice(owed)}" for owed in bonifications if owed.missing)
    for text in (*list(advice)[:20], *explain.notices_to_look_up(bonifications)):
        warn(text)
    if as_json:
        print_json(
            {
                "total": str(total(owed.amount for owed in bonifications)),
                "blocked": sum(owed.amount is None for owed in bonifications),
                "bonifications": [json_output.bonification(owed) for owed in bonifications],
            }
        )
        return
    print_table(account_tables.bonifications(bonifications, today))
    for bonification in bonifications if ppe else ():
        print(f"\n{explain.subject(bonification)}")
        for line in explain.shown_lines(bonification):
            sums = f"{explain.arithmetic(line, bonification.terms)} = {formats.money(line.amount)}"
            print(f"  {explain.period(line)}: {sums} ({explain.origin(line)})")
            for text in explain.about_reference(line, bonification.terms):
                print(f"    {text}")


@app.command()
def balance(context: typer.Context, ppe: Ppe = None, as_json: Json = False) -> None:
    """List the accounts that are not empty; with --ppe, also their statements. Changes nothing."""
    with register_of(context) as register, progress_bar() as progress:
        accounts = [account for account in settling.accounts(register, ppe, progress=progress) if not account.is_empty]
    if as_json:
        print_json({"accounts": [json_output.account(account) for account in accounts]})
        return
    print_table(account_tables.accounts(accounts))
    for account in accounts if ppe else ():
        print(f"\n{account.contract.customer}")
        print_table(account_tables.statement(account))
        if account.needs_decision:
            print(explain.decision(account))


@app.command()
def consumption(
    context: typer.Context,
    ppe: Annotated[str, typer.Option(metavar="CODE")],
    start: Annotated[str, typer.Option("--from", metavar="TIME")],
    end: Annotated[str, typer.Option("--to", metavar="TIME")],
    as_json: Json = False,
) -> None:
    """Energy on record in a span."""

    span = forms.instant(start, "start"), forms.instant(end, "end")
    with register_of(context) as register:
        kwh, missing = energy.consumption(register, ppe, *span)
    if as_json:
        print_json({"energy_kwh": f"{kwh:f}", "missing_seconds": json_output.seconds(missing)})
    else:
        print(
            _(
                "{energy} kWh; time without readings: {missing}",
                energy=formats.number(kwh, 3),
                missing=formats.duration(missing),
            )
        )


def _months(text: str) -> tuple[int, ...]:
    months: set[int] = set()
    for part in text.replace(" ", "").split(","):
        match = re.fullmatch(r"([0-9]{1,2})(?:-([0-9]{1,2}))?", part)
        if match is None or not 1 <= int(match[1]) <= int(match[2] or match[1]) <= 12:
            raise typer.BadParameter("--months takes numbers from 1 to 12, as in 1-3 or 1,4,7")
        months.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return tuple(sorted(months))


@app.command()
def summary(
    context: typer.Context,
    year: Year,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help=".pdf, .xlsx, .csv or .html")] = None,
    months: Annotated[str, typer.Option(help="Such as 1-3 or 1,4,7.")] = "1-12",
    line: Annotated[str, typer.Option(help="Only this line.")] = "",
    station: Annotated[str, typer.Option(help="Only this station.")] = "",
    publication: Annotated[
        bool, typer.Option("--publication", help="Write the PDF as the table for the website.")
    ] = False,
    with_names: Annotated[bool, typer.Option("--with-names", help="Name customers in the report's file.")] = False,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """The yearly summary."""
    selection = Selection(year, _months(months), Scope(station=station) if station else Scope(line=line))
    with register_of(context) as register, progress_bar() as progress:
        # JSON has nothing of last year's causes and money, and so does not wait for them.
        review = None if as_json and not out else yearly.reviewed_once(register, selection, as_of, progress)
        figures = review or yearly.once(register, selection, as_of, progress)
        if review and out:
            from services.yearly import publishing  # Loads reportlab, which most commands do not need.

            publishing.export(register, review, out, for_website=publication, with_names=with_names)
    if notice := explain.summary_notice(figures):
        warn(notice)
    if figures.differs_from_published:
        warn(_("The facts have changed since the year was closed. The table for the website stays as published."))
    if as_json:
        print_json(json_output.summary(figures) | ({"file": str(out)} if out else {}))
    elif out:
        print(out)
    elif review:
        print(year_texts.period(review))
        for name, table in summary_tables.sections(review).items():
            if table.rows and name not in summary_tables.UNPRINTED:
                print(f"\n{table.title}")
                print_table(table)


@app.command()
def find(
    context: typer.Context,
    text: Annotated[list[str], typer.Argument(help="Part of a name, address, PPE or phone number.")],
    as_json: Json = False,
) -> None:
    """Find delivery points, with whether they have supply."""
    with register_of(context) as register:
        callers = calls.find_callers(register, " ".join(text), most=50)
    if as_json:
        print_json({"points": [json_output.caller(caller) for caller in callers]})
    else:
        print_table(call_tables.callers(callers))


@app.command()
def supply(
    context: typer.Context,
    at: Annotated[str | None, typer.Option(metavar="TIME", help="By default, now.")] = None,
    opened: Annotated[list[str] | None, typer.Option("--open", metavar="SWITCH", help="Try this opening.")] = None,
    closed: Annotated[list[str] | None, typer.Option("--close", metavar="SWITCH", help="Try this closing.")] = None,
    as_json: Json = False,
) -> None:
    """Say who is without supply by switching, or would be after some operations. Changes nothing."""
    from services.switching import state  # Loads rustworkx, which most commands do not need.

    with register_of(context) as register:
        off, abnormal = state.supply(register, forms.instant(at, "at") if at else None, opened or (), closed or ())
    if as_json:
        switches = [{"switch": switch.name, "state": "closed" if switch.closed else "open"} for switch in abnormal]
        print_json({"off": [{"ppe": named.point.ppe} for named in off], "abnormal": switches})
    else:
        print_table(network_tables.off(off))
        print()
        print_table(network_tables.abnormal(abnormal))
