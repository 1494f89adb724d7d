"""One typed reading, stored as an import of its own."""

from collections.abc import Mapping
from functools import partial

from importers.cells.cell import Options as Options
from importers.meters.collector import Collector
from importers.tables.table import Preview as Preview
from models import reading_blocks as blocks
from models.errors import Refusal
from models.inputs.datasets import DATASETS
from models.results.effects import Review
from resources.i18n import _
from services import forms
from services.register.register import Register
from services.transfer.imports import readings
from services.transfer.imports.job import Intent, Job
from services.transfer.imports.run import transaction


def enter_reading(register: Register, texts: Mapping[str, str], reason: str = "", review: Review | None = None) -> None:
    """It can be undone like any import. A reason lets it replace a stored one."""
    values = forms.parse(DATASETS["consumption"].columns, texts)
    if values["end"] <= values["start"]:
        raise Refusal(_("The end must be after the start."), "end")

    def work(job: Job) -> None:
        forms.point_id(job.change.connection, values["ppe"])
        collector = Collector(job.findings, partial(readings.store, job))
        packed = blocks.slot(int(values["energy_kwh"].scaleb(6)), values["estimated"])
        collector.put(values["ppe"], values["start"], values["end"] - values["start"], packed, collector.source(""))
        collector.flush()

    report = transaction(
        register,
        ["consumption"],
        f"PPE {values['ppe']}",
        work,
        intent=Intent(replace=reason.strip() or None),
        review=review,
    )
    if report.problems:
        raise Refusal(
            [
                each._replace(
                    message=each.message.replace(" (--replace)", ""),
                    field="reason" if each.question == "replace" else each.field,
                    column="",
                    value="",
                )
                for each in report.problems
            ]
        )
