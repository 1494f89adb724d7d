"""The form for the price or tariff of a day."""

from datetime import date

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.facts.fact_form import edit_fact
from desktop.widgets.questions import busy
from services.recording import facts
from services.recording.fact_changes import Values
from services.register import legal_figures


def edit_price_or_tariff(parent: QWidget, desk: Desk, dataset_name: str, day: date) -> None:
    """The form for the price or tariff of a day: the stored one if there is one, else a new one."""

    def show(rows: list[Values]) -> None:
        stored = next((each for each in rows if each["id"] and each["first_day"] <= day <= each["last_day"]), None)
        if stored:
            edit_fact(parent, desk, dataset_name, original=stored, completing=True)
        elif dataset_name == "prices":
            edit_fact(parent, desk, dataset_name, values=legal_figures.suggested_price(day))
        else:
            whole_year = {"first_day": date(day.year, 1, 1), "last_day": date(day.year, 12, 31)}
            edit_fact(parent, desk, dataset_name, values=whole_year)

    busy(parent, lambda _progress: [each.values for each in facts.listed_facts(desk.register, dataset_name)], show)
