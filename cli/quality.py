"""Supply quality from an analyser's files."""

from pathlib import Path
from typing import Annotated, Any

import typer

from cli import file_flags
from cli.common import Json, print_json, print_table, progress_bar, register_of, warn
from models.inputs.analyser import ANALYSER
from models.inputs.fields import Field
from presentation import json_output
from presentation.tables import quality_tables
from resources.i18n import _
from services import files, forms

app = typer.Typer()


@app.command()
@file_flags.for_kinds(ANALYSER.name)
def quality(
    context: typer.Context,
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...", help="The files of one measurement.")],
    ppe: Annotated[str, typer.Option(metavar="CODE")],
    nominal: Annotated[str, typer.Option(metavar="VOLTS", help="The nominal value of the file's voltages.")] = "230",
    forget: Annotated[
        bool, typer.Option("--forget", help="Drop the answers remembered for files with this header.")
    ] = False,
    out: Annotated[Path | None, typer.Option(metavar="FILE.pdf")] = None,
    record: Annotated[bool, typer.Option("--record", help="Record the days of failed weeks.")] = False,
    as_json: Json = False,
    **answers: Any,
) -> None:
    """Weekly verdicts from an analyser's 10-minute means. --map "*=" leaves out every unknown column."""
    from services.settlement import quality as service  # Loads reportlab, which most commands do not need.

    volts = forms.value(Field("nominal", "", "", "number", required=True, unit="V"), nominal)
    options = file_flags.options(answers)
    findings = service.Findings()
    with register_of(context) as register, progress_bar() as progress:
        study = service.study(register, ppe, paths, volts, options, progress, findings, forget=forget)
        service.remember(register, study)
        if out and files.format_of(out, ".pdf"):
            files.write(out, service.report(register, study))
        if record:
            service.record_days(register, study, study.analysis.days)
    for note in (
        *file_flags.remembered_note(findings.previews),
        *map(file_flags.with_flags, study.notes),
        *quality_tables.remarks(study.analysis),
    ):
        warn(f"{_('Note')}: {note}")
    if as_json:
        print_json(json_output.quality(study.analysis))
    else:
        print_table(quality_tables.verdicts(study.analysis))
        print()
        print_table(quality_tables.days(study.analysis))
