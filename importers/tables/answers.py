"""The user's answers about a sheet: given now, saved from the last such file, or told by the sheet's name."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from importers.cells import values
from importers.cells.cell import Unreadable, tidy
from importers.containers.sheet import Sheet
from importers.tables import claims, columns, headers
from importers.tables.headers import Header
from importers.tables.leftovers import PlaceOf
from importers.tables.sieve import HIDDEN_ROWS
from importers.tables.titles import titles_of
from models.errors import Problem, Refusal
from models.inputs.fields import Dataset, Field
from models.inputs.file_questions import REMEMBERED, YES, Options, counts_key
from resources.i18n import _

_ENDS_IN_WORDS = re.compile(r":[^:\d]*[^\W\d]{2}[^:\d]*$")
"""Rows are left out again for “odwołane”, but not for “1” or an empty cell: a version 1 may be the last."""


def lasting(answers: Mapping[str, Any], dataset: Dataset) -> dict[str, Any]:
    """Those that say how a layout is read. A constant does only if it tells what kind of rows the file holds."""
    kinds = {field.name for field in dataset.fields if field.required and field.type in ("choice", "voltage")}
    constants = {name: text for name, text in answers.get("constants", {}).items() if name in (*kinds, "flow", "unit")}
    counts = {key: word for key, word in answers.get("counts", {}).items() if word == YES or _ENDS_IN_WORDS.search(key)}
    harmless = [text for text in answers.get("harmless", ()) if not text[:1].isdigit()]  # Those are of one row.
    counts.pop(counts_key(*HIDDEN_ROWS), None)
    kept = {**answers, "constants": constants, "counts": counts, "harmless": harmless}
    return {key: answer for key, answer in kept.items() if answer and key in REMEMBERED}


def _saved_for(dataset: Dataset, sheet: Sheet, mapping: Mapping[str, str], saved: Mapping[str, str]) -> dict[str, Any]:
    candidates = [titles_of(row) for row in sheet.head[: headers.SEARCHED_ROWS]]
    if header := headers.find(dataset, sheet, mapping):
        candidates.append(header.titles)
    stored = next(filter(None, (saved.get(headers.signature(dataset, titles)) for titles in candidates)), "{}")
    return lasting(json.loads(stored), dataset)


def with_saved(
    dataset: Dataset, sheet: Sheet, options: Options, saved: Mapping[str, str]
) -> tuple[Options, dict[str, Any]]:
    """Saved answers fill in what the user leaves open. Also gives those that were saved."""
    stored = _saved_for(dataset, sheet, options.mapping, saved) if saved else {}
    return options.over(stored), stored


def by_sheet_name(dataset: Dataset, sheet: Sheet, header: Header, place_of: PlaceOf) -> dict[str, str]:
    """A log may keep a sheet for each kind of outage, or for each station."""
    found = {}
    if sheet.name and claims.is_log(dataset):
        with suppress(Unreadable):
            if len(sheet.name) > 1 and "planned" not in header.columns:
                values.parse(dataset.by_name["planned"], tidy(sheet.name))
                found["planned"] = sheet.name
        level = "" if sheet.name.isdecimal() else place_of(sheet.name)
        if level in ("line", "station") and not header.columns.keys() & {level, "station", "ppe", "area"}:
            found[level] = sheet.name
    return found


def _field(dataset: Dataset | None, name: str) -> Field:
    field = claims.field_named(dataset, name) if dataset else None
    if field is None:
        listed = ", ".join(each.header for each in dataset.fields) if dataset else ""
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


def checked(options: Options, dataset: Dataset | None) -> Options:
    """The user's answers in their normal form. A field may be named by any of its headers."""
    constants = dict(_constant(dataset, name, text) for name, text in options.constants.items())
    code = options.ppe.strip() or constants.pop("ppe", "")
    try:
        ppe = values.ppe(code) if code else ""
    except Unreadable as error:
        raise Refusal([Problem(str(error), "ppe", value=options.ppe, question="ppe")]) from None
    mapping = {title: _field(dataset, name).name if name else "" for title, name in options.mapping.items()}
    return replace(options, ppe=ppe, mapping=mapping, constants=constants)
