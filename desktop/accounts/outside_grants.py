"""Amounts that were granted outside this program: their list and their form."""

from functools import partial

from PySide6.QtWidgets import QWidget

from desktop import commands
from desktop.desk import Desk
from desktop.widgets.actions import Action, desk_buttons, row_buttons
from desktop.widgets.basics import Label, button, column, row
from desktop.widgets.dialog import Dialog
from desktop.widgets.form_dialog import FormDialog, ask_for_reason
from desktop.widgets.table import Table
from models.inputs.datasets import DATASETS
from models.roles import Role
from presentation import formats
from presentation.tables import fact_tables
from resources.i18n import N_, _
from services.recording import outside_grants
from services.recording.fact_changes import Values

_INTRO = N_("What was granted before this program, or beside it. It counts as granted, so it is not paid again.")


def edit_outside_grant(
    parent: QWidget, desk: Desk, *, values: Values | None = None, original: Values | None = None
) -> None:
    FormDialog(
        parent,
        register=desk.register,
        title=_("Amount granted outside this program"),
        groups=[outside_grants.FORM_FIELDS],
        save=lambda entry: outside_grants.save(desk.register, entry.texts, entry.original, entry.reason),
        saved=lambda _none: desk.done(),
        values=values,
        original=original,
        intro=_(_INTRO),
        ask_reason=original is not None,
    ).open()


class OutsideGrantsDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, _("Granted outside this program"))
        self.desk = desk
        self.table = Table(
            "grants",
            self.windowTitle(),
            source=lambda _query, _progress: fact_tables.facts(
                DATASETS["grants"], outside_grants.listed(desk.register)
            ),
            empty=_("None yet. Add them one by one, or import a file."),
            identity=lambda key: key["id"],
        )
        add, importing = desk_buttons(
            desk,
            Action(_("Add…"), partial(edit_outside_grant, self), Role.CARE, primary=True),
            Action(_("Import…"), self._import, Role.CARE),
        )
        edit: Action[Values] = Action(
            _("Edit…"), lambda grant: edit_outside_grant(self, desk, original=grant), Role.CARE
        )
        remove = Action(_("Remove…"), self._remove, Role.CARE)
        self.table.tools.addLayout(row(add, *row_buttons(desk, self.table, edit, remove, on_enter=edit), importing))
        body = column(Label(_(_INTRO), "muted"), (self.table, 1))
        self.arrange(body, None, button(_("Close"), self.reject), width=1200, height=520)
        desk.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.table.refresh()

    def _import(self, desk: Desk) -> None:
        self.accept()
        commands.open_import(desk, "grants")

    def _remove(self, current: Values) -> None:
        intro = _(
            "{amount} no longer counts as granted to {customer}, so it may become due again.",
            amount=formats.money(current["amount"]),
            customer=current["customer"],
        )
        ask_for_reason(
            self,
            title=_("Remove the granted amount"),
            intro=intro,
            action=_("Remove"),
            work=lambda entry: outside_grants.remove(self.desk.register, current, entry.reason),
            saved=lambda _none: self.desk.done(),
        )
