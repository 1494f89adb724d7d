"""What `import` prints."""

from pathlib import Path

from cli.common import print_json, print_table, warn
from cli.file_flags import with_flags
from models.errors import Refusal
from models.inputs.datasets import DATASETS
from presentation import import_answers, import_meaning, json_output
from presentation.tables import account_tables, import_tables
from resources.i18n import _
from services.transfer import exports
from services.transfer.imports.run import Preview, Report


def _remembered_notes(report: Report) -> list[str]:
    texts = dict.fromkeys(
        "; ".join(one.text for one in import_answers.described(each.remembered, DATASETS[each.dataset].fields))
        for each in (*report.previews, *report.skipped)
    )
    return [
        _("Remembered answers were applied (--forget drops them): {answers}.", answers=each) for each in texts if each
    ]


def _findings_json(report: Report) -> dict[str, object]:
    files = [
        {
            "file": each.label,
            "kind": each.dataset,
            "layout": each.layout,
            "mapping": each.mapping,
            "remembered": each.remembered,
        }
        for each in report.previews
    ]
    return {
        "files": files,
        "skipped_sheets": [each.label for each in report.skipped],
        "problems": [
            json_output.problem(with_flags(each)) | {"question": each.question or None} for each in report.problems
        ],
        "effects": list(map(json_output.effect, report.effects)),
        "notes": [json_output.problem(with_flags(note)) for note in report.notes],
        **import_meaning.as_json(report.meanings, report.money),
    }


def _print_preview(preview: Preview) -> None:
    dataset = DATASETS[preview.dataset]
    print(f"{preview.label}: {', '.join(filter(None, (_(dataset.label), preview.layout, preview.form)))}")
    for title, name in preview.mapping.items() if not preview.layout else ():
        print(f"  {title} → {dataset.by_name[name].header if name in dataset.by_name else name or _('(left out)')}")
    for row in preview.sample[:3]:
        print(f"  | {' | '.join(row)}")


def show(report: Report, *, dry_run: bool, as_json: bool, problems: Path | None) -> None:
    """A report with problems ends in a refusal; their rows are written to `problems`."""
    for note in (*_remembered_notes(report), *map(with_flags, report.notes)):
        warn(f"{_('Note')}: {note}")
    counts = {name: 0 if report.problems else getattr(report, name) for name in ("added", "replaced", "unchanged")}
    if as_json:
        print_json({"import": report.batch_id, "dry_run": dry_run, **counts, **_findings_json(report)})
    elif dry_run:
        for preview in report.previews:
            _print_preview(preview)
        for sentence in import_meaning.sentences(report.meanings, report.money):
            print(sentence.text)
    if report.problems:
        if problems:
            exports.table(import_tables.problems(report.problems, with_cells=True), problems)
        raise Refusal(report.problems)
    if report.effects and not as_json:
        print_table(account_tables.effects(report.effects))
    if not as_json:
        print(
            _("Added: {added}. Replaced: {replaced}. Already stored: {unchanged}.", **counts),
            *([_("Nothing was stored.")] if dry_run else []),
        )
