"""The one reader: from a file to its tables of a given dataset. No sheet or column that could matter is dropped."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from importers.cells import values
from importers.containers.sheet import Sheet, check_height
from importers.limits import MOST_RECORDS
from importers.meters import columns, hour_readings, layouts
from importers.tables import accounting, answers, claims, headers, spare_sheets, stated
from importers.tables.findings import Findings
from importers.tables.headers import Header
from importers.tables.leftovers import Leftovers, PlaceOf
from importers.tables.log import LogTable
from importers.tables.numbering import Numbering
from importers.tables.survey import Attempt, describe, survey
from importers.tables.table import Table
from models.errors import Problem, Progress
from models.inputs.datasets import DATASETS
from models.inputs.fields import Dataset
from models.inputs.file_questions import Options
from resources.i18n import _

_SLASHED = re.compile(r"\W*([0-9]{1,2})/[0-9]{1,2}/[0-9]{4}")


def _slashed_date_notes(sheet: Sheet, header: Header) -> list[Problem]:
    """They are read day first. Say so when nothing in them shows that this is right."""
    cells = (row[at] for row in sheet.head_after(header.index) for at in header.columns.values() if at < len(row))
    found = [match for cell in cells if isinstance(cell, str) and (match := _SLASHED.match(cell))]
    if not found or any(int(match[1]) > 12 for match in found):
        return []
    return [Problem(_("Dates with slashes were read with the day first."), file=sheet.label, value=found[0][0])]


def _is_another_kind(sheet: Sheet, matched_columns: int) -> bool:
    """Whether the header fits some other dataset wholly, and better."""
    for dataset in DATASETS.values():
        header = headers.find(dataset, sheet, {})
        if header and len(header.columns) > matched_columns and not headers.missing_fields(dataset, header, False):
            return True
    return False


def _with_sheet_name(
    dataset: Dataset, sheet: Sheet, options: Options, named: Mapping[str, str], findings: Findings
) -> Options:
    for name, text in named.items():
        field = dataset.by_name[name]
        if name in options.constants and values.parse(field, options.constants[name]) != values.parse(field, text):
            message = _("The sheet's name contradicts the value given for “{name}”.", name=field.header)
            findings.refuse(Problem(message, file=sheet.label, value=sheet.name, question="sheet"))
        findings.note(Problem(_("“{name}” was taken from the sheet's name.", name=field.header), file=sheet.label))
    return replace(options, constants={**options.constants, **named})


def _zone_notice(dataset: Dataset, sheet: Sheet, options: Options) -> Problem | None:
    """A cover sheet may state the zone of the others."""
    lines = stated.lines_above(sheet, headers.SEARCHED_ROWS) if "start" in dataset.by_name else ()
    line = next((line for line in lines if stated.is_foreign(line.value)), None)
    return stated.not_understood(line, "time_zone") if line and not options.time_zone else None


def _layout_and_header(dataset: Dataset, sheet: Sheet, options: Options) -> tuple[str, Header | None]:
    mapping = options.mapping
    if dataset.name != "consumption":
        return "", headers.find(dataset, sheet, mapping)
    known = None if mapping else layouts.recognise(sheet)
    if not (known and known[0] == "pge"):
        known = hour_readings.recognise(sheet, options) or known
    layout, header = known or ("", headers.find(dataset, sheet, mapping))
    return layout, header and columns.understood(header, sheet, mapping, known_layout=bool(known))


def tables(
    path: Path,
    dataset: Dataset,
    options: Options,
    saved: Mapping[str, str],
    findings: Findings,
    progress: Progress,
    place_of: PlaceOf = lambda _name: "",
) -> Iterator[tuple[Table, str]]:
    """Each fitting sheet, with the name of its meter layout if it has one. Call it within `sheets.naming`."""
    numbering = Numbering()

    def attempt(sheet: Sheet) -> Attempt[tuple[Table, str] | None] | None:
        chosen, remembered = answers.with_saved(dataset, sheet, options, saved)
        layout, header = _layout_and_header(dataset, sheet, chosen)
        if header is None:
            return None
        signature = headers.signature(dataset, header.titles)
        name = layouts.NAMES.get(layout, "")
        preview = describe(sheet, dataset.name, header, layout=name, signature=signature, remembered=remembered)
        named = answers.by_sheet_name(dataset, sheet, header, place_of)
        titled = (
            preview.stated.ppe if accounting.PLACES.isdisjoint(header.columns) or not claims.is_log(dataset) else ""
        )
        given = replace(chosen, constants={**chosen.constants, **named}, ppe=chosen.ppe or titled)
        problems = [] if layout else accounting.misfits(dataset, sheet, header, given)

        notice = _zone_notice(dataset, sheet, chosen) if problems and sheet.name else None

        def could_matter() -> bool:
            is_other = problems and sheet.name and _is_another_kind(sheet, len(header.columns))
            return bool(notice) or (not is_other and spare_sheets.could_matter(dataset, sheet, header, place_of))

        def opened() -> tuple[Table, str] | None:
            if dataset.name != "consumption":
                check_height(sheet.height, MOST_RECORDS)
            answered = replace(_with_sheet_name(dataset, sheet, chosen, named, findings), ppe=given.ppe)
            has_hours = layout in hour_readings.LAYOUTS  # These read their cells, and account for them, themselves.
            parsed = replace(dataset, fields=()) if has_hours else dataset
            table = (LogTable if claims.is_log(dataset) else Table)(
                dataset=parsed, sheet=sheet, header=header, options=answered, findings=findings
            )
            if isinstance(table, LogTable):
                table.numbering = numbering
            table.spare = None if has_hours else Leftovers(table, place_of)
            if asked := accounting.questions(table, chosen.ppe, place_of, is_layout=has_hours):
                findings.problems += asked
                return None
            for name in answered.constants.keys() & header.columns.keys():
                message = _(
                    "The file has its own “{name}”, so the value given for it is not used.",
                    name=dataset.by_name[name].header,
                )
                findings.note(Problem(message, file=sheet.label))
            findings.notes += _slashed_date_notes(sheet, header)
            return table, layout

        return Attempt(preview, chosen, opened, could_matter, [notice, *problems] if notice else problems)

    return filter(None, survey(path, options, findings, progress, attempt))
