"""A table of plain facts, with buttons to add, edit and remove them."""

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.facts import fact_form
from desktop.widgets.basics import button, column
from desktop.widgets.history import show_history
from desktop.widgets.table import Table
from models.inputs.datasets import DATASETS
from presentation.tables import fact_tables
from resources.i18n import _
from services.recording import fact_lists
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
                self.dataset, fact_lists.entries(desk.register, dataset_name)
            ),
            empty=empty,
            identity=lambda key: key["id"] or key,
        )
        self.add_button = button(_("Add…"), self.add, primary=True)
        self.edit_button = button(_("Edit…"), self.edit)
        self.remove_button = button(
            _("Remove…"), lambda: fact_form.remove_fact(self, desk, dataset_name, self.table.current())
        )
        self._history = button(
            _("History"), lambda: show_fact_history(self, desk, dataset_name, self.table.current()["id"])
        )
        for widget in (self.add_button, self.edit_button, self.remove_button, self._history):
            self.table.tools.addWidget(widget)
            widget.setVisible(desk.can(self.dataset.role) or widget is self._history)
        self.setLayout(column(self.table))
        self.table.activated.connect(lambda _key, _column: self.edit())
        self.table.chosen.connect(self._chosen)

    def refresh(self) -> None:
        self.table.refresh()

    def _chosen(self) -> None:
        current: Values | None = self.table.current()
        self.edit_button.setEnabled(current is not None)
        for widget in (self.remove_button, self._history):
            widget.setEnabled(bool(current and current["id"]))

    def add(self) -> None:
        fact_form.edit_fact(self, self.desk, self.dataset.name)

    def edit(self) -> None:
        """Editing a shipped figure saves the operator's own, which wins over it."""
        if (current := self.table.current()) and self.desk.can(self.dataset.role):
            fact_form.edit_fact(
                self, self.desk, self.dataset.name, values=current, original=current if current["id"] else None
            )
