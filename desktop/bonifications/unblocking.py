"""Opens the form for what a blocked bonification lacks."""

from PySide6.QtWidgets import QWidget

from desktop.bonifications.manual_form import enter_by_hand
from desktop.desk import Desk
from desktop.facts.fact_form import edit_fact
from desktop.facts.figure_form import edit_price_or_tariff
from desktop.points.reading_form import add_reading
from models.rules.bonifications import Bonification
from models.rules.codes import Missing


def enter_what_is_missing(parent: QWidget, desk: Desk, each: Bonification) -> None:
    line = next(line for line in each.lines if line.missing == each.missing)
    if each.missing == Missing.PRICE:
        edit_price_or_tariff(parent, desk, "prices", line.day)
    elif each.missing == Missing.TARIFF:
        edit_price_or_tariff(parent, desk, "tariffs", line.day)
    elif each.missing == Missing.WAGE:
        edit_fact(parent, desk, "wages", values={"year": line.wage_year})
    elif each.missing == Missing.CONSUMPTION:
        add_reading(parent, desk, each.point.ppe, line.reference_day)
    else:
        enter_by_hand(parent, desk, each)
