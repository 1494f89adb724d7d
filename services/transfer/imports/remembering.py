"""Answers kept for the next file with the same header.

Beside them is stored what each import contributed, so that undoing any one import takes away just its own.
"""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from importers.meters.columns import HOURS_LAYOUT
from importers.tables.claims import name_and_unit
from importers.tables.findings import Preview
from importers.tables.reader import lasting_answers
from models.inputs.datasets import DATASETS
from models.inputs.file_questions import QUESTIONS, UNANSWERED, Options
from models.store import history
from models.store.database import Connection
from models.text import words
from services.transfer.imports.job import Job


class _Layer(NamedTuple):
    batch_id: int | None
    answers: dict[str, Any]
    forgets: bool = False
    """Whether it hides the layers before it."""


def _layers(stored: str) -> list[_Layer]:
    answers = json.loads(stored)
    return [_Layer(*layer) for layer in answers["layers"]] if "layers" in answers else [_Layer(None, answers)]


def _merged(layers: Sequence[_Layer]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for layer in layers:
        merged = UNANSWERED.over(layer.answers).over({} if layer.forgets else merged).given()
    constants = {name: text for name, text in merged.get("constants", {}).items() if text}  # An empty one withdraws.
    return replace(UNANSWERED.over(merged), constants=constants).given()


def _save(connection: Connection, signature: str, layers: Sequence[_Layer]) -> None:
    if any(layer.answers for layer in layers):
        history.save_mapping(connection, signature, json.dumps({**_merged(layers), "layers": layers}))
    else:
        history.forget_mapping(connection, signature)


def _about_layout(answers: Options, preview: Preview) -> dict[str, Any]:
    dataset = DATASETS[preview.dataset]
    clean = {name_and_unit(field.header).name for field in dataset.columns}
    if all(name_and_unit(title).name in clean for title in preview.titles if title):
        answers = UNANSWERED.over({key: word for key, word in answers.given().items() if not QUESTIONS[key].is_habit})
    titles = {words(title): title for title in preview.titles}
    mapping = {
        title if title in preview.titles else titles[words(title)]: name
        for title, name in answers.mapping.items()
        if words(title) in titles
    }
    skipped = (preview.sheet,) if preview.sheet in answers.skipped_sheets else ()
    return lasting_answers(replace(answers, mapping=mapping, skipped_sheets=skipped).given(), dataset)


def keep(job: Job, answers: Options, *, forget: bool) -> None:
    """Add the answers to those remembered for each sheet's header; with `forget`, put them in their place."""
    batch_id = job.change.batch_id if job.added or job.replaced else None
    added: dict[str, list[_Layer]] = {}
    for preview in (*job.findings.previews, *job.findings.skipped):
        if preview.signature and preview.layout in ("", HOURS_LAYOUT):
            layers = added.setdefault(preview.signature, [_Layer(batch_id, {}, forgets=True)] if forget else [])
            if (layer := _Layer(batch_id, _about_layout(answers, preview))).answers and layer not in layers:
                layers.append(layer)
    saved = history.saved_mappings(job.change.connection)
    for signature, layers in added.items():
        before = _layers(saved[signature]) if signature in saved else []
        if (layers and batch_id) or _merged(before + layers) != _merged(before):
            _save(job.change.connection, signature, before + layers)


def take_back(connection: Connection, batch_id: int) -> None:
    for signature, stored in history.saved_mappings(connection).items():
        layers = _layers(stored)
        if any(layer.batch_id == batch_id for layer in layers):
            _save(connection, signature, [layer for layer in layers if layer.batch_id != batch_id])


def with_applied(preview: Preview, answers: Options, *, is_skipped: bool = False) -> Preview:
    """Of its remembered answers, only those that bore on the sheet and that the user has not overridden."""
    if is_skipped:
        is_remembered = preview.sheet not in answers.skipped_sheets
        return preview._replace(remembered={"skipped_sheets": [preview.sheet]} if is_remembered else {})
    applied = replace(answers.over(preview.remembered), skipped_sheets=()).without(answers)
    return preview._replace(remembered=applied.given())
