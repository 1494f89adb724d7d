"""The one reader: from a file to the tables in it that are of a given kind."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from importers.cells import times, values
from importers.cells.cell import Unreadable, shown, unwrapped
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
REMEMBERED = ("mapping", "decimal", "stamps", "values", "days")


def _with_saved(dataset: Dataset, sheet: Sheet, options: Options, saved: Mapping[str, str]) -> Options:
    for row in sheet.head[: headers.SEARCHED_ROWS] if saved else ():
        if stored := saved.get(headers.signature(dataset, headers.titles_of(row))):
            return replace(
                options, **{key: getattr(options, key) or value for key, value in json.loads(stored).items()}
            )
    return options


def _unrecognised_times(dataset: Dataset, sheet: Sheet, header: Header, options: Options) -> Iterator[Problem]:
    """A misnamed column of ends would silently leave every outage or request open."""
    name = {"outages": "end", "requests": "settled"}.get(dataset.name)
    if name is None or header.columns.keys() & {name, f"{name}_clock", "length"}:
        return
    for at in header.unused:
        cells = [row[at] for row in sheet.head[header.index + 1 :] if at < len(row) and shown(row[at])]
        with suppress(Unreadable):
            if (
                cells
                and words(header.titles[at]) not in map(words, options.mapping)
                and times.written(unwrapped(cells[0])).day
            ):
                message = _(
                    "This column holds dates, and the file has no “{name}”. Map it or leave it out (--map).",
                    name=dataset.by_name[name].header,
                )
                yield Problem(
                    message, name, sheet.label, sheet.first_row + header.index, header.titles[at], question="mapping"
                )


def _header_problems(dataset: Dataset, sheet: Sheet, header: Header, options: Options) -> list[Problem]:
    def problem(message: str, name: str, question: str = "mapping") -> Problem:
        return Problem(message, name, sheet.label, sheet.first_row + header.index, question=question)

    found = []
    for field in headers.lacking(dataset, header, bool(options.ppe)):
        if field.name == "ppe" and dataset.name == "consumption":
            found.append(
                problem(_("The file names no delivery point. Say whose readings these are (--ppe)."), "ppe", "ppe")
            )
        else:
            listed = ", ".join(filter(None, header.titles))[:300]
            found.append(
                problem(
                    _(
                        "The column “{name}” was not found among: {titles}. Map it (--map).",
                        name=field.header,
                        titles=listed,
                    ),
                    field.name,
                )
            )
    for name, places in header.rivals.items():
        listed = ", ".join(header.titles[at] for at in places)
        found.append(
            problem(
                _(
                    "Several columns could be “{name}”: {titles}. Choose one (--map).",
                    name=dataset.by_name[name].header,
                    titles=listed,
                ),
                name,
            )
        )
    return found or list(_unrecognised_times(dataset, sheet, header, options))


def _slashed_dates(sheet: Sheet, header: Header) -> list[Problem]:
    """They are read day first. Say so when nothing in them shows that this is right."""
    cells = (row[at] for row in sheet.head[header.index + 1 :] for at in header.columns.values() if at < len(row))
    found = [match for cell in cells if isinstance(cell, str) and (match := _SLASHED.match(cell))]
    if not found or any(int(match[1]) > 12 for match in found):
        return []
    return [Problem(_("Dates with slashes were read with the day first."), file=sheet.label, value=found[0][0])]


def _preview(dataset: Dataset, sheet: Sheet, header: Header, layout: str) -> Preview:
    sample = [tuple(map(shown, row)) for row in sheet.head[header.index + 1 : header.index + 51] if any(row)]
    mapping = {header.titles[at]: name for name, at in header.columns.items()}
    return Preview(
        sheet.label,
        dataset.name,
        layout,
        sheet.form,
        header.titles,
        mapping,
        tuple(sample),
        headers.signature(dataset, header.titles),
    )


def tables(
    path: Path, dataset: Dataset, options: Options, saved: Mapping[str, str], findings: Findings, progress: Progress
) -> Iterator[tuple[Table, str]]:
    """Each fitting sheet, with the name of its meter layout if it has one. Call it within `sheets.naming`."""
    unfit: list[tuple[Preview, list[Problem], int]] = []
    read_any = False
    for sheet in sheets.sheets(path, options, progress):
        chosen = _with_saved(dataset, sheet, options, saved)
        known = layouts.recognise(sheet) if dataset.name == "consumption" and not chosen.mapping else None
        layout, header = known or ("", headers.find(dataset, sheet, chosen.mapping))
        if header is None:
            continue
        problems = [] if known else _header_problems(dataset, sheet, header, chosen)
        if problems:
            unfit.append((_preview(dataset, sheet, header, ""), problems, len(header.columns)))
            continue
        if dataset.name != "consumption" and sheet.height > MOST_RECORDS:
            raise Unreadable(_("The file has more than {count} rows. Split it.", count=MOST_RECORDS))
        read_any = True
        findings.previews.append(_preview(dataset, sheet, header, layouts.NAMES.get(layout, "")))
        if not known and (unused := [header.titles[at] for at in header.unused if words(header.titles[at]) != "lp"]):
            findings.note(Problem(_("Columns left out: {titles}.", titles=", ".join(unused)), file=sheet.label))
        findings.notes += _slashed_dates(sheet, header)
        yield Table(replace(dataset, fields=()) if known else dataset, sheet, header, chosen, findings), layout
    if read_any:
        for preview, _problems, _matched in unfit:
            findings.note(Problem(_("This sheet is not of this kind and was left out."), file=preview.label))
    elif unfit:
        preview, problems, _matched = max(unfit, key=lambda each: each[2])
        findings.previews.append(preview)
        findings.problems += problems
    else:
        raise Unreadable(_("The file is empty."))


def guess_dataset(path: Path, options: Options, saved: Mapping[str, str]) -> str | None:
    """The kind whose columns the file has, if one fits best."""
    with suppress(Refusal), sheets.naming(path):
        if sheets.container(path) == "xml":
            return "consumption"
        scores = dict.fromkeys(DATASETS, (False, 0))
        for sheet in sheets.sheets(path, options, no_progress):
            if layouts.recognise(sheet):
                return "consumption"
            for name, dataset in DATASETS.items():
                if header := headers.find(dataset, sheet, _with_saved(dataset, sheet, options, saved).mapping):
                    whole = not headers.lacking(dataset, header, name == "consumption")
                    scores[name] = max(scores[name], (whole, len(header.columns)))
            if max(scores.values())[0]:
                break
        best = [name for name, score in scores.items() if score == max(scores.values()) and score[1] > 1]
        if path.stem.lower() in best:
            return path.stem.lower()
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
