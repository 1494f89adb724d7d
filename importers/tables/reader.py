"""The one reader: from a file to its tables of a given dataset. No sheet or column that could matter is dropped."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from importers.cells import values
from importers.cells.cell import Unreadable, shown
from importers.containers import sheets
from importers.containers.sheet import Chunk, Sheet
from importers.limits import MOST_RECORDS
from importers.meters import columns, hour_readings, layouts
from importers.tables import answers, fitting, headers, spare_sheets
from importers.tables.findings import Findings, Preview
from importers.tables.headers import Header
from importers.tables.numbering import Numbering
from importers.tables.spare import Spare
from importers.tables.suspicion import PlaceOf, Suspicion, nowhere
from importers.tables.table import Table
from models.errors import Problem, Progress
from models.inputs.datasets import DATASETS
from models.inputs.fields import Dataset
from models.inputs.file_questions import Options
from models.text import words
from resources.i18n import _, n_

_SLASHED = re.compile(r"\W*([0-9]{1,2})/[0-9]{1,2}/[0-9]{4}")
_PREVIEWED_ROWS = 50


class _Unread(NamedTuple):
    """A sheet that is hidden, or whose header does not fit the dataset."""

    preview: Preview
    problems: list[Problem]
    matched_columns: int
    could_matter: bool
    hidden: bool


def _slashed_date_notes(sheet: Sheet, header: Header) -> list[Problem]:
    """They are read day first. Say so when nothing in them shows that this is right."""
    cells = (row[at] for row in sheet.head_after(header.index) for at in header.columns.values() if at < len(row))
    found = [match for cell in cells if isinstance(cell, str) and (match := _SLASHED.match(cell))]
    if not found or any(int(match[1]) > 12 for match in found):
        return []
    return [Problem(_("Dates with slashes were read with the day first."), file=sheet.label, value=found[0][0])]


def _preview(dataset: Dataset, sheet: Sheet, header: Header, layout: str, remembered: Mapping[str, Any]) -> Preview:
    sample = [tuple(map(shown, row)) for row in sheet.head_after(header.index)[:_PREVIEWED_ROWS] if any(row)]
    return Preview(
        label=sheet.label,
        dataset=dataset.name,
        layout=layout,
        form=sheet.form,
        titles=header.titles,
        mapping={header.titles[at]: name for name in header.columns for at in header.places(name)},
        sample=tuple(sample),
        signature=headers.signature(dataset, header.titles),
        sheet=sheet.name,
        remembered=remembered,
    )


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


def _watch(table: Table, place_of: PlaceOf) -> list[Problem]:
    """Sets the table's spare columns under watch, and gives the questions that the first rows raise."""
    sheet, header, options = table.sheet, table.header, table.options
    dismissed = headers.dismissed(header.titles, options.mapping)
    places = [at for at in header.unused if at not in dismissed]
    table.spare = Spare(
        header.titles,
        places,
        Suspicion(table.dataset, header, sheet.head_after(header.index), options.constants.keys(), place_of),
    )
    found = table.spare_questions(Chunk(sheet.first_row + header.index + 1, sheet.head_after(header.index)))
    message = _("This row above the header looks like a record. Move it below the header, or to a sheet of its own.")
    for number, row in enumerate(sheet.head[: header.index], sheet.first_row):
        if spare_sheets.is_stray_record(table.dataset, row, header, place_of):
            found.append(Problem(message, file=sheet.label, row=number, value=" ".join(map(shown, row))))
    asked = {problem.column for problem in found}
    unused = [header.titles[at] for at in header.unused if words(header.titles[at]) != "lp"]
    if unused := [title for title in unused if title not in asked]:
        table.findings.note(Problem(_("Columns left out: {titles}.", titles=", ".join(unused)), file=sheet.label))
    for name in options.constants.keys() & header.columns.keys():
        message = _(
            "The file has its own “{name}”, so the value given for it is not used.",
            name=table.dataset.by_name[name].header,
        )
        table.findings.note(Problem(message, file=sheet.label))
    return found


def _account_for(unread: list[_Unread], read_any: bool, findings: Findings) -> None:
    visible = [each for each in unread if not each.hidden]
    asked = [each for each in unread if each.could_matter]
    if not read_any and visible:
        closest = max(visible, key=lambda each: (each.could_matter, each.matched_columns))
        asked = asked if closest in asked else [closest, *asked]
    elif not read_any and not asked:
        raise Unreadable(_("The file is empty."))
    for each in asked:
        findings.previews.append(each.preview)
        findings.problems += [] if each.hidden else each.problems
        if each.hidden:
            message = _("This hidden sheet may hold records. Leave it out, or import it apart.")
        elif read_any or len({other.preview.signature for other in asked}) > 1:
            message = _("This sheet may hold records, but it was not understood. Map it, or leave it out.")
        else:
            continue
        findings.problems.append(Problem(message, file=each.preview.label, value=each.preview.sheet, question="sheet"))
    for each in visible if read_any else ():
        if not each.could_matter:
            findings.note(Problem(_("This sheet is not of this kind and was left out."), file=each.preview.label))


def tables(
    path: Path,
    dataset: Dataset,
    options: Options,
    saved: Mapping[str, str],
    findings: Findings,
    progress: Progress,
    place_of: PlaceOf = nowhere,
) -> Iterator[tuple[Table, str]]:
    """Each fitting sheet, with the name of its meter layout if it has one. Call it within `sheets.naming`."""
    unread: list[_Unread] = []
    read_any = False
    numbering = Numbering()
    for sheet in sheets.sheets(path, options, progress, hidden_too=True):
        chosen, remembered = answers.with_saved(dataset, sheet, options, saved)
        if sheet.name in chosen.skipped_sheets and sheet.name != options.sheet:
            findings.note(Problem(_("This sheet was left out, as you said."), file=sheet.label))
            if header := headers.find(dataset, sheet, chosen.mapping):
                findings.skipped.append(_preview(dataset, sheet, header, "", remembered))
            continue
        known = layouts.recognise(sheet) if dataset.name == "consumption" and not chosen.mapping else None
        if dataset.name == "consumption" and not (known and known[0] == "pge"):
            known = hour_readings.recognise(sheet) or known
        layout, header = known or ("", headers.find(dataset, sheet, chosen.mapping))
        if header is None:
            continue
        if dataset.name == "consumption":
            header = columns.understood(header, sheet, chosen.mapping, known_layout=bool(known))
        preview = _preview(dataset, sheet, header, layouts.NAMES.get(layout, ""), remembered)
        named = answers.by_sheet_name(dataset, sheet, header, place_of)
        problems = (
            []
            if known
            else fitting.questions(dataset, sheet, header, replace(chosen, constants={**chosen.constants, **named}))
        )
        hidden = sheet.hidden and not options.sheet
        if problems or hidden:
            matters = spare_sheets.could_matter(dataset, sheet, header, place_of)
            matters = matters and not (problems and sheet.name and _is_another_kind(sheet, len(header.columns)))
            unread.append(_Unread(preview, problems, len(header.columns), matters, hidden))
            continue
        if dataset.name != "consumption" and sheet.height > MOST_RECORDS:
            raise Unreadable(
                n_(
                    "The file has more than {count} row. Split it.",
                    "The file has more than {count} rows. Split it.",
                    MOST_RECORDS,
                )
            )
        read_any = True
        findings.previews.append(preview)
        chosen = _with_sheet_name(dataset, sheet, chosen, named, findings)
        parsed = replace(dataset, fields=()) if known else dataset  # A layout reads its cells itself.
        table = Table(dataset=parsed, sheet=sheet, header=header, options=chosen, findings=findings)
        table.numbering = numbering
        if not known and (problems := _watch(table, place_of)):
            findings.problems += problems
            continue
        findings.notes += _slashed_date_notes(sheet, header)
        yield table, layout
    _account_for(unread, read_any, findings)
