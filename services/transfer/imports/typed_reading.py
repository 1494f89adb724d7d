"""One typed reading, stored as an import of its own."""

from collections.abc import Callable, Mapping
from functools import partial

from importers.meters.collector import Collector
from models import reading_blocks as blocks
from models.errors import Refusal
from models.inputs.datasets import DATASETS
from models.rules.calendar import day_of
from models.rules.records import Reading
from models.store import readings as stored
from resources.i18n import _
from services import forms
from services.register.register import Register
from services.transfer.imports import readings
from services.transfer.imports.job import Intent, Job
from services.transfer.imports.run import transaction


def _take_out(job: Job, ppe: str, reading: Reading) -> None:
    change = job.change
    change.need_reason()
    job.point_id = point_id = forms.point_id(change.connection, ppe)
    found = stored.in_windows(change.connection, [(point_id, reading.start, reading.end)]).get(point_id, ())
    block = next((each for each in found if reading in each.readings(reading.start, reading.end)), None)
    if block is None:
        raise Refusal(_("Someone else has changed this record in the meantime."))
    change.touches([day_of(reading.start).year])
    rest = block.with_slot((reading.start - block.start) // block.step, blocks.GAP, {})
    assert change.batch_id is not None
    stored.set_aside(change.connection, [block], change.batch_id)
    if any(each != blocks.GAP for each in rest.slots):
        stored.add(change.connection, [rest._replace(batch_id=change.batch_id)])
    job.replaced += 1


def remove_reading(register: Register, ppe: str, reading: Reading, reason: str) -> None:
    """Its time is then unknown, not zero. It can be undone like any import."""
    _run(register, ppe, lambda job: _take_out(job, ppe, reading), reason)


def enter_reading(
    register: Register, texts: Mapping[str, str], reason: str = "", *, corrects: Reading | None = None
) -> None:
    """It can be undone like any import. A reason lets it replace a stored one, such as that which it `corrects`."""
    values = forms.parse(DATASETS["consumption"].columns, forms.whole_days(texts))
    if values["end"] <= values["start"]:
        raise Refusal(_("The end must be after the start."), "end")

    def work(job: Job) -> None:
        job.point_id = forms.point_id(job.change.connection, values["ppe"])
        if corrects:
            _take_out(job, values["ppe"], corrects)
        collector = Collector(job.findings, partial(readings.store, job))
        packed = blocks.slot(int(values["energy_kwh"].scaleb(6)), values["estimated"])
        collector.put(values["ppe"], values["start"], values["end"] - values["start"], packed, collector.source(""))
        collector.flush()

    _run(register, values["ppe"], work, reason)


def _run(register: Register, ppe: str, work: Callable[[Job], None], reason: str) -> None:
    report = transaction(register, ["consumption"], f"PPE {ppe}", work, intent=Intent(replace=reason.strip() or None))
    if report.problems:
        problems = (problem._replace(column="", value="") for problem in report.problems)
        raise Refusal([each._replace(field="reason") if each.question == "replace" else each for each in problems])
