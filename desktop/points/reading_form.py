"""The form for one typed reading."""

from datetime import date
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets.form_dialog import FormDialog, ask_for_reason
from models.inputs.datasets import DATASETS
from models.rules.calendar import day_end, day_start
from models.rules.records import Reading
from presentation import formats
from resources.i18n import _


def add_reading(parent: QWidget, desk: Desk, ppe: str, day: date | None = None) -> None:
    from services.transfer.imports.run import enter_reading  # Loaded on use, so that screens open sooner.

    values: dict[str, object] = {"ppe": ppe}
    if day:
        values |= {"start": day_start(day), "end": day_end(day)}
    intro = _("The energy drawn in an hour, a day or a billing period. Dates alone mean whole days, both included.")
    FormDialog(
        parent,
        register=desk.register,
        title=_("Reading"),
        groups=[DATASETS["consumption"].columns],
        save=lambda entry: enter_reading(desk.register, entry.texts, entry.reason),
        saved=lambda _none: desk.done(),
        values=values,
        intro=intro,
    ).open()


def edit_reading(parent: QWidget, desk: Desk, ppe: str, reading: Reading) -> None:
    from services.transfer.imports.run import enter_reading  # Loaded on use, so that screens open sooner.

    register = desk.register
    FormDialog(
        parent,
        title=_("Reading"),
        groups=[[each for each in DATASETS["consumption"].columns if each.name != "ppe"]],
        save=lambda entry: enter_reading(register, {**entry.texts, "ppe": ppe}, entry.reason, corrects=reading),
        saved=lambda _none: desk.done(),
        values=reading._asdict() | {"energy_kwh": Decimal(reading.micro_kwh).scaleb(-6)},
        intro=f"PPE {ppe}",
        ask_reason=True,
    ).open()


def remove_reading(parent: QWidget, desk: Desk, ppe: str, reading: Reading) -> None:
    from services.transfer.imports import run  # Loaded on use, so that screens open sooner.

    ask_for_reason(
        parent,
        title=_("Remove the reading"),
        intro=_(
            "Remove the reading of PPE {ppe} from {start} to {end}? The consumption in that time is then unknown.",
            ppe=ppe,
            start=formats.moment(reading.start),
            end=formats.moment(reading.end),
        ),
        action=_("Remove"),
        work=lambda entry: run.remove_reading(desk.register, ppe, reading, entry.reason),
        saved=lambda _none: desk.done(),
    )
