"""What `import` prints."""

from pathlib import Path

from cli.common import print_json, print_table, warn
from cli.file_flags import remembered_note, with_flags
from models.errors import Refusal
from models.inputs.datasets import DATASETS
from presentation import import_marks, import_meaning, json_output
from presentation.tables import account_tables, history_tables
from resources.i18n import _
from services.transfer import exports
from services.transfer.imports.run import Preview, Report

_PRINTED_ROWS = 5
_PRINTED_CHARACTERS = 200


def _findings_json(report: Report) -> dict[str, object]:
    files = [
        {
            "file": preview.label,
            "kind": preview.dataset,
            "layout": preview.layout,
            "mapping": preview.mapping,
            "remembered": preview.remembered,
        }
        for preview in report.previews
    ]
    return {
        "files": files,
        "skipped_sheets": [preview.label for preview in report.skipped],
        "problems": [
            json_output.problem(with_flags(problem)) | {"question": problem.question or None}
            for problem in report.problems
        ],
        "effects": list(map(json_output.effect, report.effects)),
        "notes": [json_output.problem(with_flags(note)) for note in report.notes],
        **import_meaning.as_json(report.meanings, report.money),
    }


def _print_preview(preview: Preview, report: Report) -> None:
    dataset = DATASETS[preview.dataset]
    print(f"{preview.label}: {', '.join(filter(None, (_(dataset.label), preview.layout, preview.form)))}")
    rows_read = 0
    for line in import_marks.lines(preview, report.problems):
        rows_read += not line.mark.tone
        if line.mark.tone or rows_read <= _PRINTED_ROWS:
            print(f"  {line.number} {line.mark.text} | {' | '.join(line.cells)[:_PRINTED_CHARACTERS]}")
    for title, mark in zip(preview.titles, import_marks.columns(preview, report.problems), strict=True):
        field = dataset.by_name.get(preview.mapping.get(title, ""))
        if title and (field or mark.tone):
            print(f"  {title} → {field.header if field and not mark.tone else mark.text}")
    if rows := report.first_rows.get(preview.label):
        listing = import_marks.as_stored(preview.dataset, rows[:_PRINTED_ROWS])
        print(f"{listing.title}:")
        print_table(listing)


def show(report: Report, *, dry_run: bool, as_json: bool, problems: Path | None) -> None:
    """A report with problems ends in a refusal; their rows are written to `problems`."""
    for note in (*remembered_note((*report.previews, *report.skipped)), *map(with_flags, report.notes)):
        warn(f"{_('Note')}: {note}")
    counts = {name: 0 if report.problems else getattr(report, name) for name in ("added", "replaced", "unchanged")}
    if as_json:
        print_json({"import": report.batch_id, "dry_run": dry_run, **counts, **_findings_json(report)})
    elif dry_run:
        for preview in report.previews:
            _print_preview(preview, report)
        for sentence in import_meaning.sentences(report.meanings, report.money):
            print(sentence.text)
    if report.problems:
        if problems:
            exports.table(history_tables.import_problems(report.problems, with_cells=True), problems)
        raise Refusal(report.problems)
    if report.effects and not as_json:
        print_table(account_tables.effects(report.effects))
    if not as_json:
        print(
            _("Added: {added}. Replaced: {replaced}. Already stored: {unchanged}.", **counts),
            *([_("Nothing was stored.")] if dry_run else []),
        )
