"""A case with its term and the next thing to do."""

from typing import Any

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.facts import fact_form
from desktop.facts.page import show_fact_history
from desktop.letters.offers import Offers
from desktop.widgets.basics import MenuButton, button, column, row
from desktop.widgets.page import Page, PageView
from models.results.cases import Case
from models.roles import Role
from models.rules.records import Request
from presentation import formats, labels
from presentation.colours import Tone
from resources.i18n import _


class CasePane(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk, care = desk, desk.can(Role.CARE)
        self.case: Case | None = None
        self.text, self.more = PageView(_("Case")), MenuButton(_("More"))
        self.main = button(_("Settle…"), self.act, primary=True)
        self._offers = Offers(self, desk, Case)
        self.more.add(_("Edit…"), lambda: self._edit({}), allowed=care)
        self.more.add(_("Open the delivery point"), lambda: desk.go("points", self.case and self.case.contract.id))
        self.more.add(
            _("History"),
            lambda: show_fact_history(self, desk, self.case.dataset_name, self.case.record.id) if self.case else None,
        )
        self.more.add(
            _("Remove…"),
            lambda: fact_form.remove_fact(self, desk, self.case.dataset_name, self.case.values) if self.case else None,
            allowed=care,
        )
        self.setLayout(column((self.text, 1), row(self.main, *self._offers.buttons(), self.more, None)))
        self.present(None)

    def present(self, case: Case | None) -> None:
        self.case, page = case, Page()
        workable = case is not None and not case.settled and self.desk.can(Role.CARE)
        self.main.setVisible(workable)
        self._offers.present(case)
        self.more.setEnabled(case is not None)
        if case:
            page.title(labels.case(case).capitalize()).text(
                f"{case.contract.customer}\nPPE {case.point.ppe}", Tone.MUTED
            )
            days = ((_("Received"), case.record.received), (_("Deadline"), case.term), (_("Settled"), case.settled))
            page.facts(
                (
                    *((name, formats.day(day) if day else "") for name, day in days),
                    (_("Case number"), case.record.reference if isinstance(case.record, Request) else ""),
                    (_("Notes"), case.record.note),
                )
            )
            if not case.settled:
                of_claim = _(
                    "If it covers a bonification, the letter that grants it settles the claim. Otherwise refuse it."
                )
                page.text(
                    of_claim
                    if case.dataset_name == "claims"
                    else _("Each day after the deadline earns the customer a bonification."),
                    Tone.MUTED,
                )
        self.text.present(page)

    def _edit(self, values: dict[str, Any]) -> None:
        if self.case and self.desk.can(Role.CARE):
            fact_form.edit_fact(self, self.desk, self.case.dataset_name, values, self.case.values)

    def act(self) -> None:
        self._edit({"settled": self.desk.register.when().today} if self.case and not self.case.settled else {})
