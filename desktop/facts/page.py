"""A table of plain facts, with buttons to add, edit and remove them."""

from functools import partial
from operator import itemgetter

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.facts import fact_form
from desktop.widgets.actions import Action, desk_buttons, row_buttons
from desktop.widgets.basics import column, row
from desktop.widgets.history import show_history
from desktop.widgets.table import Table
from models.inputs.datasets import DATASETS
from presentation.tables import fact_tables
from resources.i18n import _
from services.recording import facts
from services.recording.fact_changes import Values


def show_fact_history(parent: QWidget, desk: Desk, dataset_name: str, record_id: int) -> None:
    show_history(parent, desk, DATASETS[dataset_name].entity, record_id)


class FactsPage(QWidget):
    def __init__(self, desk: Desk, dataset_name: str, empty: str = "") -> None:
        super().__init__()
        self.desk = desk
        self.dataset = DATASETS[dataset_name]
        self.table = Table(
            dataset_name,
            _(self.dataset.label),
            source=lambda _query, _progress: fact_tables.facts(
                self.dataset, facts.listed_facts(desk.register, dataset_name)
            ),
            empty=empty,
            identity=lambda key: key["id"] or key,
        )
        role, is_stored = self.dataset.role, itemgetter("id")
        edit = Action(_("Edit…"), self._edit, role)
        of_row = row_buttons(
            desk,
            self.table,
            edit,
            Action(_("Remove…"), partial(fact_form.remove_fact, self, desk, dataset_name), role, is_stored),
            Action(
                _("History"), lambda fact: show_fact_history(self, desk, dataset_name, fact["id"]), applies=is_stored
            ),
            on_enter=edit,
        )
        add = desk_buttons(
            desk, Action(_("Add…"), lambda desk: fact_form.edit_fact(self, desk, dataset_name), role, primary=True)
        )
        self.table.tools.addLayout(row(*add, *of_row))
        self.setLayout(column(self.table))

    def refresh(self) -> None:
        self.table.refresh()

    def _edit(self, current: Values) -> None:
        """Editing a shipped figure saves the operator's own, which wins over it."""
        fact_form.edit_fact(
            self, self.desk, self.dataset.name, values=current, original=current if current["id"] else None
        )
