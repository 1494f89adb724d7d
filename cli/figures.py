"""Commands that only read: interruptions, bonifications, consumption, the summary and supply quality."""

import re
from pathlib import Path
from typing import Annotated, Literal

import typer

from cli.common import AsOf, Json, Ppe, Year, opened, print_json, print_table, warn, watched
from models import law_files
from models.inputs.fields import Field
from models.rules.bonifications import total
from models.rules.interruptions import NOTICE_UNRECORDED
from models.rules.records import Scope
from presentation import explain, formats, labels
from presentation.listing import Column, Listing, Row
from resources.i18n import _
from services import forms
from services.recording import readings

app = typer.Typer()


@app.command()
def interruptions(
    context: typer.Context, year: Year, ppe: Ppe = None, as_of: AsOf = None, as_json: Json = False
) -> None:
    """List interruptions with their class."""
    from services.settlement import interruptions as service

    with opened(context) as register, watched() as progress:
        found = service.interruptions(register, year, ppe, as_of, progress)
    if unrecorded := sum(bool(each.marks & NOTICE_UNRECORDED) for _code, each in found):
        warn(_("Planned interruptions with no notice recorded, counted as planned: {count}", count=unrecorded))
    if as_json:
        shared = {
            each: {
                "kind": each.kind,
                "start": formats.iso_utc(each.start),
                "seconds": explain.seconds(each.length),
                "class": law_files.shipped().law.terms_at(each.start).classify(each.length),
                "ongoing": each.ongoing,
            }
            for each in {each for _code, each in found}
        }
        print_json({"interruptions": [{"ppe": code, **shared[each]} for code, each in found]})
        return
    columns = [
        Column(_("PPE")),
        Column(_("Kind")),
        Column(_("Start"), "time"),
        Column(_("End"), "time"),
        Column(_("Duration"), "duration"),
        Column(_("Class")),
    ]
    rows = [
        Row(
            (
                code,
                labels.kind(each.planned),
                each.start,
                _("ongoing") if each.ongoing else each.end,
                each.length,
                labels.name(labels.CLASSES, law_files.shipped().law.terms_at(each.start).classify(each.length)),
            )
        )
        for code, each in found
    ]
    print_table(Listing("", columns, rows))


@app.command()
def settle(context: typer.Context, year: Year, ppe: Ppe = None, as_of: AsOf = None, as_json: Json = False) -> None:
    """List bonifications; with --ppe, also their calculation. Changes nothing."""
    from services import listings
    from services.settlement import settling

    with opened(context) as register, watched() as progress:
        found, today = settling.settle(register, year, ppe, as_of, progress), register.when(as_of).today
    for advice in list(dict.fromkeys(f"{each.point.ppe}: {explain.advice(each)}" for each in found if each.missing))[
        :20
    ]:
        warn(advice)
    if as_json:
        blocked = sum(each.amount is None for each in found)
        print_json(
            {
                "total": str(total(each.amount for each in found)),
                "blocked": blocked,
                "bonifications": [explain.as_json(each) for each in found],
            }
        )
        return
    print_table(listings.bonifications(found, today))
    for each in found if ppe else ():
        print(f"\n{explain.subject(each)}")
        for line in each.lines:
            print(
                f"  {explain.period(line)}: {explain.arithmetic(line)} = {formats.money(line.amount)} "
                f"({explain.origin(line)})"
            )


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
    with opened(context) as register:
        kwh, missing = readings.consumption(register, ppe, *span)
    if as_json:
        print_json({"energy_kwh": f"{kwh:f}", "missing_seconds": explain.seconds(missing)})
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
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """The yearly summary."""
    from models import summary as shape
    from services.yearly import summary as service

    selection = shape.Selection(year, _months(months), Scope(station=station) if station else Scope(line=line))
    with opened(context) as register, watched() as progress:
        found = service.summary(register, selection, as_of, progress)
        if out:
            from services.yearly import publishing

            publishing.export(register, found, out, publication)
    if found.notice:
        warn(found.notice)
    if as_json:
        print_json(shape.as_json(found) | ({"file": str(out)} if out else {}))
    elif out:
        print(out)
    else:
        print(found.period)
        for table in found.tables().values():
            if table.rows:
                print(f"\n{table.title}")
                print_table(table)


@app.command()
def quality(
    context: typer.Context,
    file: Path,
    ppe: Annotated[str, typer.Option(metavar="CODE")],
    nominal: Annotated[str, typer.Option(metavar="VOLTS", help="The nominal value of the file's voltages.")] = "230",
    stamps: Annotated[Literal["start", "end"], typer.Option(help="What a row's stamp marks.")] = "start",
    decimal: Annotated[Literal["comma", "point"] | None, typer.Option(help="The decimal mark.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.pdf")] = None,
    record: Annotated[bool, typer.Option("--record", help="Record the days of failed weeks.")] = False,
    as_json: Json = False,
) -> None:
    """Weekly verdicts from an analyser's 10-minute means."""
    from services import files
    from services.settlement import quality as service

    volts = forms.value(Field("nominal", "", "", "number", required=True, unit="V"), nominal)
    with opened(context) as register, watched() as progress:
        found = service.study(
            register, ppe, file, volts, service.Options(stamps=stamps, decimal=decimal or ""), progress
        )
        if out and files.format_of(out, ".pdf"):
            files.write(out, service.report(register, found))
        if record:
            service.record_days(register, found, found.analysis.days)
    for note in found.notes:
        warn(f"{_('Note')}: {note}")
    if as_json:
        weeks = [
            {
                "start": formats.iso_utc(week.start),
                "samples": week.samples,
                **{each.parameter: each.outcome for each in week.verdicts},
            }
            for week in found.analysis.weeks
        ]
        print_json(
            {
                "weeks": weeks,
                "days": [
                    {"date": str(each.day), "deviation": str(each.deviation), "hours": str(each.hours)}
                    for each in found.analysis.days
                ],
            }
        )
    else:
        print_table(found.verdicts())
        print()
        print_table(found.days())
