"""Answers kept for the next file with the same header."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from importers.meters import hour_columns
from importers.tables.findings import Preview
from importers.tables.titles import name_and_unit
from models.inputs.datasets import DATASETS
from models.inputs.fields import Field
from models.inputs.file_questions import REMEMBERED, Options
from models.store import batches
from models.text import words
from services.transfer.imports.job import Job

_OF_ONE_FILE = ("ppe", "day", "time", "clock", "notice", "length")


def _outlives_its_file(field: Field) -> bool:
    """The next file is of another point, or of other days."""
    return field.type not in _OF_ONE_FILE and field.name not in ("year", "month", "number")


def _is_clean(preview: Preview) -> bool:
    """Files from anywhere have the clean headers, so one such file says nothing of the next one's habits."""
    clean = {name_and_unit(each.header).name for each in DATASETS[preview.dataset].columns}
    return all(name_and_unit(title).name in clean for title in preview.titles if title)


def _merged(before: Mapping[str, Any], answers: Options, preview: Preview) -> dict[str, Any]:
    """A later answer counts. An empty constant withdraws the remembered one."""
    if _is_clean(preview):
        answers = replace(answers, days="", decimal="")
    found = answers.over(before).given()
    titles = {words(title): title for title in preview.titles}
    mapping = {**before.get("mapping", {}), **answers.mapping}
    found["mapping"] = {
        title if title in preview.titles else titles[words(title)]: name
        for title, name in mapping.items()
        if words(title) in titles
    }
    fields = DATASETS[preview.dataset].by_name
    found["constants"] = {
        name: text
        for name, text in {**before.get("constants", {}), **answers.constants}.items()
        if text and name in fields and _outlives_its_file(fields[name])
    }
    skipped = [name for name in answers.skipped_sheets if name == preview.sheet]
    found["skipped_sheets"] = list(dict.fromkeys((*before.get("skipped_sheets", ()), *skipped)))
    return {key: value for key, value in found.items() if value and key in REMEMBERED}


def keep(job: Job, answers: Options, *, forget: bool) -> None:
    """Add the answers to those remembered for each sheet's header; with `forget`, put them in their place."""
    connection = job.change.connection
    saved = batches.saved_mappings(connection)
    kept: dict[str, dict[str, Any]] = {}
    for preview in (*job.findings.previews, *job.findings.skipped):
        if preview.signature and preview.layout in ("", hour_columns.NAME):
            before = kept.get(preview.signature, {} if forget else json.loads(saved.get(preview.signature, "{}")))
            kept[preview.signature] = _merged(before, answers, preview)
    for signature, after in kept.items():
        if after and json.dumps(after) != saved.get(signature):
            batches.save_mapping(connection, signature, json.dumps(after))
        elif signature in saved and not after:
            batches.forget_mapping(connection, signature)


def with_applied(preview: Preview, answers: Options, *, is_skipped: bool = False) -> Preview:
    """Of its remembered answers, only those that bore on the sheet and that the user has not overridden."""
    applied: dict[str, Any] = {}
    for key, value in preview.remembered.items():
        given = getattr(answers, key, None)
        if key == "skipped_sheets":
            applied[key] = [preview.sheet] if is_skipped and preview.sheet not in answers.skipped_sheets else []
        elif isinstance(value, dict) and not is_skipped:
            overridden = set(map(words, given or ()))
            applied[key] = {name: text for name, text in value.items() if words(name) not in overridden}
        elif not (given or is_skipped):
            applied[key] = value
    return preview._replace(remembered={key: value for key, value in applied.items() if value})
