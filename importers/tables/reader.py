"""The one reader: from a file to its tables of a given dataset."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from importers.cells import times, values
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.containers import sheets
from importers.containers.sheet import Sheet
from importers.limits import MOST_RECORDS
from importers.meters import layouts
from importers.options import Options
from importers.tables import headers
from importers.tables.headers import Header
from importers.tables.table import Findings, Preview, Table
from models.errors import Problem, Progress, Refusal, no_progress
from models.inputs.datasets import DATASETS
from models.inputs.fields import Dataset
from models.text import words
from resources.i18n import _

_SLASHED = re.compile(r"\W*([0-9]{1,2})/[0-9]{1,2}/[0-9]{4}")
_PREVIEWED_ROWS = 50
REMEMBERED = ("mapping", "decimal", "stamps", "values", "days")


class _Unfit(NamedTuple):
    """A sheet whose header does not fit the dataset."""

    preview: Preview
    problems: list[Problem]
    matched_columns: int
    own_headers: int = 0
    """Columns headed just as the clean file heads them."""


class _Fit(NamedTuple):
    is_complete: bool
    matched_columns: int
    own_headers: int = 0
    """Columns headed just as the clean file heads them."""


def _with_saved(dataset: Dataset, sheet: Sheet, options: Options, saved: Mapping[str, str]) -> Options:
    if not saved:
        return options
    for row in sheet.head[: headers.SEARCHED_ROWS]:
        if stored := saved.get(headers.signature(dataset, headers.titles_of(row))):
            return replace(
                options, **{key: getattr(options, key) or value for key, value in json.loads(stored).items()}
            )
    return options


def _header_problem(sheet: Sheet, header: Header, message: str, name: str) -> Problem:
    return Problem(message, field=name, file=sheet.label, row=sheet.first_row + header.index, question="mapping")


def _is_date(cell: Cell) -> bool:
    try:
        return times.written(unwrapped(cell)).day is not None
    except Unreadable:
        return False


def _unrecognised_times(dataset: Dataset, sheet: Sheet, header: Header, options: Options) -> Iterator[Problem]:
    """A misnamed column of ends would silently leave every outage or request open."""
    name = {"outages": "end", "requests": "settled"}.get(dataset.name)
    if name is None or header.columns.keys() & {name, f"{name}_clock", "length"}:
        return
    for at in header.unused:
        cells = [row[at] for row in sheet.head_after(header.index) if at < len(row) and shown(row[at])]
        is_mapped = words(header.titles[at]) in map(words, options.mapping)
        if cells and not is_mapped and _is_date(cells[0]):
            message = _(
                "This column holds dates, and the file has no “{name}”. Map it or leave it out (--map).",
                name=dataset.by_name[name].header,
            )
            yield _header_problem(sheet, header, message, name)._replace(column=header.titles[at])


def _header_problems(dataset: Dataset, sheet: Sheet, header: Header, options: Options) -> list[Problem]:
    found = []
    for field in headers.missing_fields(dataset, header, has_ppe=bool(options.ppe)):
        if field.name == "ppe" and dataset.name == "consumption":
            message = _("The file names no delivery point. Say whose readings these are (--ppe).")
            found.append(_header_problem(sheet, header, message, "ppe")._replace(question="ppe"))
        else:
            message = _(
                "The column “{name}” was not found among: {titles}. Map it (--map).",
                name=field.header,
                titles=", ".join(filter(None, header.titles))[:300],
            )
            found.append(_header_problem(sheet, header, message, field.name))
    for name, places in header.rivals.items():
        message = _(
            "Several columns could be “{name}”: {titles}. Choose one (--map).",
            name=dataset.by_name[name].header,
            titles=", ".join(header.titles[at] for at in places),
        )
        found.append(_header_problem(sheet, header, message, name))
    return found or list(_unrecognised_times(dataset, sheet, header, options))


def _slashed_date_notes(sheet: Sheet, header: Header) -> list[Problem]:
    """They are read day first. Say so when nothing in them shows that this is right."""
    cells = (row[at] for row in sheet.head_after(header.index) for at in header.columns.values() if at < len(row))
    found = [match for cell in cells if isinstance(cell, str) and (match := _SLASHED.match(cell))]
    if not found or any(int(match[1]) > 12 for match in found):
        return []
    return [Problem(_("Dates with slashes were read with the day first."), file=sheet.label, value=found[0][0])]


def _preview(dataset: Dataset, sheet: Sheet, header: Header, layout: str) -> Preview:
    sample = [tuple(map(shown, row)) for row in sheet.head_after(header.index)[:_PREVIEWED_ROWS] if any(row)]
    return Preview(
        label=sheet.label,
        dataset=dataset.name,
        layout=layout,
        form=sheet.form,
        titles=header.titles,
        mapping={header.titles[at]: name for name, at in header.columns.items()},
        sample=tuple(sample),
        signature=headers.signature(dataset, header.titles),
    )


def tables(
    path: Path, dataset: Dataset, options: Options, saved: Mapping[str, str], findings: Findings, progress: Progress
) -> Iterator[tuple[Table, str]]:
    """Each fitting sheet, with the name of its meter layout if it has one. Call it within `sheets.naming`."""
    unfit: list[_Unfit] = []
    read_any = False
    for sheet in sheets.sheets(path, options, progress):
        chosen = _with_saved(dataset, sheet, options, saved)
        known = layouts.recognise(sheet) if dataset.name == "consumption" and not chosen.mapping else None
        layout, header = known or ("", headers.find(dataset, sheet, chosen.mapping))
        if header is None:
            continue
        problems = [] if known else _header_problems(dataset, sheet, header, chosen)
        if problems:
            unfit.append(_Unfit(_preview(dataset, sheet, header, layout=""), problems, len(header.columns)))
            continue
        if dataset.name != "consumption" and sheet.height > MOST_RECORDS:
            raise Unreadable(_("The file has more than {count} rows. Split it.", count=MOST_RECORDS))
        read_any = True
        findings.previews.append(_preview(dataset, sheet, header, layouts.NAMES.get(layout, "")))
        if not known and (unused := [header.titles[at] for at in header.unused if words(header.titles[at]) != "lp"]):
            findings.note(Problem(_("Columns left out: {titles}.", titles=", ".join(unused)), file=sheet.label))
        findings.notes += _slashed_date_notes(sheet, header)
        parsed = replace(dataset, fields=()) if known else dataset  # A layout reads its cells itself.
        yield Table(dataset=parsed, sheet=sheet, header=header, options=chosen, findings=findings), layout
    if read_any:
        for each in unfit:
            findings.note(Problem(_("This sheet is not of this kind and was left out."), file=each.preview.label))
    elif unfit:
        closest = max(unfit, key=lambda each: each.matched_columns)
        findings.previews.append(closest.preview)
        findings.problems += closest.problems
    else:
        raise Unreadable(_("The file is empty."))


def guess_dataset(path: Path, options: Options, saved: Mapping[str, str]) -> str | None:
    """The dataset whose columns the file has, if one fits best."""
    with suppress(Refusal), sheets.naming(path):
        if sheets.container(path) == "xml":
            return "consumption"
        fits = dict.fromkeys(DATASETS, _Fit(is_complete=False, matched_columns=0))
        for sheet in sheets.sheets(path, options, no_progress):
            if layouts.recognise(sheet):
                return "consumption"
            for name, dataset in DATASETS.items():
                if header := headers.find(dataset, sheet, _with_saved(dataset, sheet, options, saved).mapping):
                    missing = headers.missing_fields(dataset, header, has_ppe=name == "consumption")
                    own = sum(dataset.by_name[each].header == header.titles[at] for each, at in header.columns.items())
                    fit = _Fit(is_complete=not missing, matched_columns=len(header.columns), own_headers=own)
                    fits[name] = max(fits[name], fit)
            if max(fits.values()).is_complete:
                break
        top = max(fits.values())
        if top.matched_columns <= 1:
            return None
        if (named := fits.get(path.stem.lower())) and named._replace(own_headers=top.own_headers) == top:
            return path.stem.lower()
        best = [name for name, fit in fits.items() if fit == top]
        return best[0] if len(best) == 1 else None
    return None


def checked(options: Options, dataset: Dataset | None) -> Options:
    """The user's answers in their normal form. A mapping may name its field by any of its headers."""
    try:
        ppe = values.ppe(options.ppe) if options.ppe.strip() else ""
    except Unreadable as error:
        raise Refusal([Problem(str(error), "ppe", value=options.ppe, question="ppe")]) from None
    mapping = {}
    for title, name in options.mapping.items():
        field = headers.field_named(dataset, name) if dataset and name else None
        if name and field is None:
            listed = ", ".join(each.header for each in dataset.fields) if dataset else ""
            raise Refusal([Problem(_("Expected one of: {choices}.", choices=listed), value=name, question="mapping")])
        mapping[title] = field.name if field else ""
    return replace(options, ppe=ppe, mapping=mapping)
