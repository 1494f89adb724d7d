"""A case with its term and the next thing to do."""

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
from services.recording.fact_changes import Values


def _case_page(case: Case) -> Page:
    page = Page().title(labels.case(case).capitalize())
    page.text(f"{case.contract.customer}\nPPE {case.point.ppe}", Tone.MUTED)
    days = ((_("Received"), case.record.received), (_("Deadline"), case.term), (_("Settled"), case.settled))
    pairs = [(name, formats.day(day)) for name, day in days if day]
    if isinstance(case.record, Request):
        pairs.append((_("Case number"), case.record.reference))
    pairs.append((_("Notes"), case.record.note))
    page.facts(pairs)
    if case.settled:
        return page
    if case.dataset_name == "claims":
        advice = _("If it covers a bonification, the letter that grants it settles the claim. Otherwise refuse it.")
    else:
        advice = _("Each day after the deadline earns the customer a bonification.")
    return page.text(advice, Tone.MUTED)


class CasePane(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        care = desk.can(Role.CARE)
        self.case: Case | None = None
        self.text = PageView(_("Case"))
        self.more = MenuButton(_("More"))
        self.main = button(_("Settle…"), self.act, primary=True)
        self._offers = Offers(self, desk, Case)
        self.more.add(_("Edit…"), lambda: self._edit({}), allowed=care)
        self.more.add(_("Open the delivery point"), self._open_point)
        self.more.add(_("History"), self._show_history)
        self.more.add(_("Remove…"), self._remove, allowed=care)
        self.setLayout(column((self.text, 1), row(self.main, *self._offers.buttons(), self.more, None)))
        self.present(None)

    def present(self, case: Case | None) -> None:
        self.case = case
        self.main.setVisible(case is not None and not case.settled and self.desk.can(Role.CARE))
        self._offers.present(case)
        self.more.setEnabled(case is not None)
        self.text.present(_case_page(case) if case else Page())

    def _open_point(self) -> None:
        if self.case:
            self.desk.go("points", self.case.contract.customer_id)

    def _show_history(self) -> None:
        if self.case:
            show_fact_history(self, self.desk, self.case.dataset_name, self.case.record.id)

    def _remove(self) -> None:
        if self.case:
            fact_form.remove_fact(self, self.desk, self.case.dataset_name, self.case.values)

    def _edit(self, values: Values) -> None:
        if self.case and self.desk.can(Role.CARE):
            fact_form.edit_fact(self, self.desk, self.case.dataset_name, values=values, original=self.case.values)

    def act(self) -> None:
        self._edit({"settled": self.desk.register.when().today} if self.case and not self.case.settled else {})
