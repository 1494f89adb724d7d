"""Files in and out."""

import dataclasses
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from cli import file_flags
from cli.common import Json, day_option, print_json, print_table, progress_bar, register_of
from models.inputs.datasets import DATASETS
from models.results.questions import confirming
from presentation import json_output
from presentation.tables import history_tables
from resources.i18n import _
from services import forms
from services.files import refuse_input
from services.transfer.imports.job import Intent

app = typer.Typer()
imports = typer.Typer(no_args_is_help=True, help="Past imports.")
app.add_typer(imports, name="imports")


def _dataset(name: str, *more: str) -> str:
    if name not in (*DATASETS, *more):
        raise typer.BadParameter(f"KIND is one of: {', '.join((*DATASETS, *more))}")
    return name


def _right_way_round(dataset: str, mapping: Mapping[str, str]) -> dict[str, str]:
    """COLUMN=HEADER is understood too."""
    fields = DATASETS[dataset].fields if dataset in DATASETS else ()
    known = {name for field in fields for name in (field.header, field.name)}
    return dict(
        (name, title) if name and title in known and name not in known else (title, name)
        for title, name in mapping.items()
    )


@app.command("import")
@file_flags.for_kinds(*DATASETS)
def import_files(
    context: typer.Context,
    dataset: Annotated[
        str, typer.Argument(metavar="KIND", help=f"One of: {', '.join(DATASETS)}; or all, with a folder.")
    ],
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files or folders.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what the files mean; store nothing.")] = False,
    since: Annotated[date | None, day_option("--from", text="The file's values are a change from this day.")] = None,
    replace: Annotated[
        str | None, typer.Option(metavar="REASON", help="Correct the stored values that the file contradicts.")
    ] = None,
    covers: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="DAY DAY", help="The file is the whole log for these days; cancel what it lacks."),
    ] = None,
    join_outages: Annotated[
        bool, typer.Option("--join-outages", help="The points join their area's past outages.")
    ] = False,
    reason: Annotated[str, typer.Option(help="Why a closed year is being added to.")] = "",
    forget: Annotated[
        bool, typer.Option("--forget", help="Drop the answers remembered for files with this header.")
    ] = False,
    problems: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the problem rows to .xlsx or .csv.")
    ] = None,
    as_json: Json = False,
    **answers: Any,
) -> None:
    """Import files, all or nothing."""
    from cli import import_report  # Loads the file readers, which most commands do not need.
    from services.transfer.imports import run

    if _dataset(dataset, "all") == "all" and len(paths) > 1:
        raise typer.BadParameter("import all takes one folder")
    options = file_flags.options(answers)
    options = dataclasses.replace(options, mapping=_right_way_round(dataset, options.mapping))
    whole_days = (forms.day(covers[0]), forms.day(covers[1])) if covers else None
    intent = Intent(replace=replace, since=since, covers=whole_days, join_outages=join_outages, reason=reason)
    files = run.in_folder(paths[0]) if dataset == "all" else {dataset: paths}
    if problems:
        refuse_input(problems, (path for given in files.values() for path in run.expand(given)))
    # Scripts import late readings and outages unattended, so the amounts that move are printed and not asked about.
    with register_of(context) as register, progress_bar() as progress, confirming(lambda asked: bool(asked.effects)):
        report = run.run(register, files, options, intent, dry_run=dry_run, forget=forget, progress=progress)
    import_report.show(report, dry_run=dry_run, as_json=as_json, problems=problems)


@app.command("export")
def export_files(
    context: typer.Context,
    what: Annotated[Literal["all"], typer.Argument(metavar="all")],
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    form: Annotated[
        Literal["csv", "xlsx"], typer.Option("--format", help="xlsx keeps a PPE's digits in a spreadsheet.")
    ] = "csv",
    as_json: Json = False,
) -> None:
    """Write every kind of file back."""
    from services.transfer import exports  # Loads the file readers, which most commands do not need.

    with register_of(context) as register, progress_bar() as progress:
        written = [str(path) for path in exports.export_all(register, folder, f".{form}", progress)]
    if as_json:
        print_json({"files": written})
    else:
        print(*written, sep="\n")


@app.command()
def template(dataset: Annotated[str, typer.Argument(metavar="KIND")], file: Path) -> None:
    """Write a blank .xlsx or .csv file of a kind."""
    from services.transfer import exports  # Loads the file readers, which most commands do not need.

    print(exports.template(_dataset(dataset), file))


@imports.command("list")
def list_imports(context: typer.Context, as_json: Json = False) -> None:
    """List the imports."""
    from services.transfer.imports.undo import past  # Loads the file readers, which most commands do not need.

    with register_of(context) as register:
        batches = past(register)
    if as_json:
        print_json({"imports": [json_output.batch(batch) for batch in batches]})
    else:
        print_table(history_tables.imports(batches))


@imports.command("undo")
def undo_import(
    context: typer.Context, number: Annotated[int, typer.Argument(min=1, max=2**31 - 1)], reason: str = ""
) -> None:
    """Take an import back, while no letter rests on it."""
    from services.transfer.imports.undo import undo  # Loads the file readers, which most commands do not need.

    with register_of(context) as register:
        undo(register, number, reason)
    print(_("The import was undone."))
