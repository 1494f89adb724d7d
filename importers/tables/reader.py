"""The one reader: from a file and the user's answers to its kind and its tables."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from importers.cells import values
from importers.cells.cell import Unreadable, tidy
from importers.containers import sheets
from importers.containers.sheet import Sheet
from importers.meters import columns as meters_columns
from importers.meters import hour_columns, profiles
from importers.meters.hour_columns import hours_of
from importers.meters.unread import MeterTable, is_plain
from importers.tables import claims, columns, headers, leftovers, stated
from importers.tables.claims import titles_of
from importers.tables.findings import Attempt, Findings, describe, survey
from importers.tables.headers import Header
from importers.tables.leftovers import Leftovers, PlaceOf
from importers.tables.log import LogTable, Numbering
from importers.tables.sieve import HIDDEN_ROWS
from importers.tables.table import Table
from models.errors import Problem, Progress, Refusal, no_progress
from models.inputs.datasets import DATASETS
from models.inputs.fields import Dataset, Field
from models.inputs.file_questions import REMEMBERED, YES, Options, counts_key
from resources.i18n import _

_OF_METERS = ("consumption", "profiles")
_ENDS_IN_WORDS = re.compile(r":[^:\d]*[^\W\d]{2}[^:\d]*$")
"""Rows are left out again for “odwołane”, but not for “1” or an empty cell: a version 1 may be the last."""


def lasting_answers(answers: Mapping[str, Any], dataset: Dataset) -> dict[str, Any]:
    """Those that say how a layout is read. A constant does only if it tells what kind of rows the file holds."""
    kinds = {field.name for field in dataset.fields if field.required and field.type in ("choice", "voltage")}
    constants = {name: text for name, text in answers.get("constants", {}).items() if name in (*kinds, "flow", "unit")}
    counts = {key: word for key, word in answers.get("counts", {}).items() if word == YES or _ENDS_IN_WORDS.search(key)}
    harmless = [text for text in answers.get("harmless", ()) if not text[:1].isdigit()]  # Those are of one row.
    marks = (counts_key(*HIDDEN_ROWS), counts_key(leftovers.COLOUR, ""))  # These may mean another thing next time.
    counts = {key: word for key, word in counts.items() if not key.startswith(marks)}
    if dataset.name == "outages":  # The next such remark is about another place.
        counts = {key: word for key, word in counts.items() if not stated.may_narrow(key.partition(":")[2])}
    kept = {**answers, "constants": constants, "counts": counts, "harmless": harmless}
    return {key: answer for key, answer in kept.items() if answer and key in REMEMBERED}


def _saved_for(dataset: Dataset, sheet: Sheet, options: Options, saved: Mapping[str, str]) -> dict[str, Any]:
    candidates = [titles_of(row) for row in sheet.head[: headers.SEARCHED_ROWS]] if saved else []
    if saved and (header := _layout_and_header(dataset, sheet, options)[1]):
        candidates.append(header.titles)
    stored = next(filter(None, (saved.get(headers.signature(dataset, titles)) for titles in candidates)), "{}")
    return lasting_answers(json.loads(stored), dataset)


def by_sheet_name(dataset: Dataset, sheet: Sheet, header: Header, place_of: PlaceOf) -> dict[str, str]:
    """A log may keep a sheet for each kind of outage, or for each station."""
    constants = {}
    if sheet.name and claims.is_log(dataset):
        with suppress(Unreadable):
            if len(sheet.name) > 1 and "planned" not in header.columns:
                values.parse(dataset.by_name["planned"], tidy(sheet.name))
                constants["planned"] = sheet.name
        level = "" if sheet.name.isdecimal() else place_of(sheet.name)
        if level in ("line", "station") and not header.columns.keys() & {level, "station", "ppe", "area"}:
            constants[level] = sheet.name
    return constants


def _field(dataset: Dataset | None, name: str) -> Field:
    field = claims.field_named(dataset, name) if dataset else None
    if field is None:
        listed = ", ".join(spec.header for spec in dataset.fields) if dataset else ""
        raise Refusal([Problem(_("Expected one of: {choices}.", choices=listed), value=name, question="mapping")])
    return field


def _constant(dataset: Dataset | None, name: str, text: str) -> tuple[str, str]:
    field = _field(dataset, name)
    try:
        habits = columns.Habits("likely_comma", is_log=dataset is not None and claims.is_log(dataset))
        columns.reader(field, [""], "", habits)(text)
    except Unreadable as error:
        raise Refusal([Problem(str(error), field.name, column=field.header, value=text)]) from None
    return field.name, text


def checked_answers(options: Options, dataset: Dataset | None) -> Options:
    """The user's answers in their normal form. A field may be named by any of its headers."""
    constants = dict(_constant(dataset, name, text) for name, text in options.constants.items())
    code = options.ppe.strip() or constants.pop("ppe", "")
    try:
        ppe = values.ppe(code) if code else ""
    except Unreadable as error:
        raise Refusal([Problem(str(error), "ppe", value=options.ppe, question="ppe")]) from None
    mapping = {title: _field(dataset, name).name if name else "" for title, name in options.mapping.items()}
    return replace(options, ppe=ppe, mapping=mapping, constants=constants)


_SLASHED = re.compile(r"\W*([0-9]{1,2})/[0-9]{1,2}/[0-9]{4}")


def _note_slashed_dates(table: Table) -> None:
    """They are read day first. Say so when nothing in them shows that this is right."""
    rows, places = table.sheet.head_after(table.header.index), table.header.columns.values()
    slashed = [match for row in rows for at in places if at < len(row) and (match := _SLASHED.match(str(row[at])))]
    if slashed and all(int(match[1]) <= 12 for match in slashed):
        table.note(_("Dates with slashes were read with the day first."), value=slashed[0][0])


def _is_another_kind(sheet: Sheet, matched_columns: int) -> bool:
    """Whether the header fits some other dataset wholly, and better."""
    fits = (_fit(dataset, sheet, {}, has_ppe=False) for dataset in DATASETS.values())
    return any(fit.is_complete and fit.matched_columns > matched_columns for fit in fits)


def _note_given_values(table: Table, options: Options, named: Mapping[str, str]) -> None:
    """`named` are those that the sheet's name gives."""
    for name, text in table.options.constants.items():
        field = table.dataset.by_name[name]
        if name in table.header.columns:
            table.note(_("The file has its own “{name}”, so the value given for it is not used.", name=field.header))
        elif name in named and values.parse(field, options.constants.get(name, text)) != values.parse(field, text):
            message = _("The sheet's name contradicts the value given for “{name}”.", name=field.header)
            table.refuse(message, "sheet", value=table.sheet.name)
        elif name in named:
            table.note(_("“{name}” was taken from the sheet's name.", name=field.header))


def _about_other_sheet(dataset: Dataset, sheet: Sheet, header: Header, options: Options) -> Problem | None:
    """A cover sheet may state the zone of the others, and beside readings anything that changes them."""
    lines = stated.lines_above(sheet, headers.SEARCHED_ROWS) if "start" in dataset.by_name else []
    if not options.time_zone and (foreign := [line for line in lines if stated.is_foreign(line.value)]):
        return stated.not_understood(foreign[0], "time_zone")
    if dataset.name != "consumption" or len(header.columns) > 1 or _is_another_kind(sheet, len(header.columns)):
        return None
    doubtful = (line for line in lines if not (options.is_harmless(line.value) or is_plain(line.value, ("zone",))))
    return next((stated.not_understood(line, "harmless") for line in doubtful if line.row), None)


def _layout_and_header(dataset: Dataset, sheet: Sheet, options: Options) -> tuple[str, Header | None]:
    is_readings, mapping = dataset.name == "consumption", options.mapping
    layout, header = (is_readings and not mapping and meters_columns.known_layout_of(sheet)) or ("", None)
    if dataset.name in _OF_METERS and (index := hour_columns.header_index(sheet)) is not None:
        layout = layout if layout == meters_columns.PGE else meters_columns.HOURS_LAYOUT
        header = hour_columns.header_of(dataset, sheet, index, options)
    header = header or headers.find(dataset, sheet, mapping)
    if header and is_readings:
        header = meters_columns.understood(header, sheet, mapping, known_layout=bool(layout))
    return layout, header


def _misfits(dataset: Dataset, sheet: Sheet, layout: str, header: Header, options: Options) -> list[Problem]:
    if layout in (meters_columns.PGE, meters_columns.HOURS_LAYOUT):
        try:
            hours_of(sheet.head[header.index])
        except Unreadable as error:
            return [Problem(str(error), file=sheet.label, row=sheet.first_row + header.index, question="mapping")]
        return (
            []
            if "date" in header.columns
            else [leftovers.about_missing(dataset, sheet, header, dataset.by_name["date"])]
        )
    if dataset.name == "profiles":
        message = _("A profile has a row for each day, with the columns Data, 1 to 24 and 2a. They were not found.")
        return [Problem(message, file=sheet.label)]
    return [] if layout else leftovers.misfits(dataset, sheet, header, options)


def tables(
    path: Path,
    dataset: Dataset,
    options: Options,
    saved: Mapping[str, str],
    findings: Findings,
    progress: Progress,
    place_of: PlaceOf = lambda _name: "",
) -> Iterator[Table]:
    """Each sheet that fits and leaves no question above its rows. Call it within `sheets.naming`."""
    numbering = Numbering()
    kind = MeterTable if dataset.name in _OF_METERS else LogTable if claims.is_log(dataset) else Table

    def attempt(sheet: Sheet) -> Attempt[Table | None] | None:
        chosen = options.over(remembered := _saved_for(dataset, sheet, options, saved))
        layout, header = _layout_and_header(dataset, sheet, chosen)
        if header is None:
            return None
        preview = describe(sheet, dataset, header, remembered, layout)
        named = by_sheet_name(dataset, sheet, header, place_of)
        titled = preview.stated.ppe if leftovers.PLACES.isdisjoint(header.columns) or not claims.is_log(dataset) else ""
        given = replace(chosen, constants={**chosen.constants, **named}, ppe=chosen.ppe or titled)
        problems = _misfits(dataset, sheet, layout, header, given)
        notice = _about_other_sheet(dataset, sheet, header, chosen) if problems and sheet.name else None

        def could_matter() -> bool:
            if dataset.name == "profiles":
                return profiles.could_be(sheet)
            is_other = problems and sheet.name and _is_another_kind(sheet, len(header.columns))
            return bool(notice) or (not is_other and leftovers.sheet_could_matter(dataset, sheet, header, place_of))

        def opened() -> Table | None:
            table = kind(dataset=dataset, sheet=sheet, header=header, options=given, findings=findings)
            if isinstance(table, LogTable):
                table.numbering = numbering
            table.spare, before = Leftovers(table, place_of), len(findings.problems)
            _note_given_values(table, chosen, named)
            leftovers.ask_above_rows(table, chosen.ppe, place_of)
            _note_slashed_dates(table)
            return table if len(findings.problems) == before else None

        return Attempt(preview, chosen, opened, could_matter, [notice, *problems] if notice else problems)

    return filter(None, survey(path, options, findings, progress, attempt))


class _Fit(NamedTuple):
    is_complete: bool = False
    matched_columns: int = 0
    own_headers: int = 0
    """Columns headed just as the clean file heads them."""


def _fit(dataset: Dataset, sheet: Sheet, mapping: Mapping[str, str], *, has_ppe: bool) -> _Fit:
    header = headers.find(dataset, sheet, mapping)
    if header is None or (dataset.name == "network" and "switch" not in header.columns):  # Any file has Od and Do.
        return _Fit()
    header = meters_columns.telling(header, sheet) if has_ppe else header
    clean = sum(dataset.by_name[name].header == header.titles[at] for name, at in header.columns.items())
    return _Fit(not headers.missing_fields(dataset, header, has_ppe), len(header.columns), clean)


def guess_dataset(path: Path, options: Options, saved: Mapping[str, str]) -> str | None:
    """The dataset whose columns the file has, if one fits best."""
    with suppress(Refusal), sheets.naming(path):
        if sheets.container(path) == "xml":
            return "consumption"
        fits = dict.fromkeys(DATASETS, _Fit())
        for sheet in (sheet for sheet in sheets.sheets(path, options, no_progress) if not sheet.hidden):
            if meters_columns.known_layout_of(sheet):
                return "consumption"
            if hour_columns.header_index(sheet) is not None:
                return "profiles" if profiles.is_profiles(sheet, path) else "consumption"
            for name, dataset in DATASETS.items():
                mapping = options.over(_saved_for(dataset, sheet, options, saved)).mapping
                fits[name] = max(fits[name], _fit(dataset, sheet, mapping, has_ppe=name == "consumption"))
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
