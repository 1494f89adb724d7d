"""The manager's checklist for 31 March. Each item opens the place where it is done."""

from functools import partial

from PySide6.QtWidgets import QFrame

from desktop import commands, icons, tasks
from desktop.desk import Desk, Section, UnrecordedNotices, YearDuty
from desktop.widgets.basics import Label, button, column, row
from desktop.widgets.page import tooltip
from desktop.widgets.tiles import Shelves
from models.results.year_end import Duty, YearEnd
from models.roles import Role
from presentation import explain, formats
from resources.i18n import N_, _, n_
from services.yearly import year_end

_TITLES = {
    Duty.OUTAGES: N_("Open outages"),
    Duty.NOTICES: N_("Notices of planned work"),
    Duty.CUSTOMERS: N_("Number of customers"),
    Duty.CLOSING: N_("Closing the year"),
    Duty.PUBLISHING: N_("Publishing the indices"),
    Duty.PRICE: N_("The new price"),
}
_ADVICE = {
    Duty.OUTAGES: N_("An outage with no end, or planned work that nobody confirmed, still changes the year's figures."),
    Duty.NOTICES: N_(
        "Work with no notice recorded counts as planned. If there was no notice, it is unplanned and earns a "
        "bonification."
    ),
    Duty.CUSTOMERS: N_(
        "The indices are divided by it. It is the points under contract on 31 December, unless you set another."
    ),
    Duty.CLOSING: N_("Closing stores the indices and the table for the website."),
    Duty.PUBLISHING: N_("Put the table on the operator's website by 31 March, and record that it is there."),
}
_NARROWEST = 178


def _state(duty: Duty, state: YearEnd) -> str:
    match duty:
        case Duty.OUTAGES:
            count = len(state.open_outages)
            return n_("{count} to see to", "{count} to see to", count) if count else _("all have ended")
        case Duty.NOTICES:
            count = state.unrecorded_notices
            return n_("{count} not recorded", "{count} not recorded", count) if count else _("all are recorded")
        case Duty.CUSTOMERS:
            source = _("set by hand") if state.customers_by_hand else _("by contracts")
            return f"{formats.number(state.customers)}, {source}"
        case Duty.CLOSING | Duty.PUBLISHING:
            day = state.closed_on if duty == Duty.CLOSING else state.published_on
            return _("done on {day}", day=formats.day(day)) if day else _("to do")
    if state.has_price:
        return _("entered")
    return _("from {day}", day=formats.day(state.price_day)) if state.today < state.price_day else _("to do")


def _time_left(state: YearEnd) -> str:
    days = (state.deadline - state.today).days
    if state.published_on:
        return _("only the new price is left")
    if days == 0:
        return _("today is the last day for publishing")
    if days < 0:
        return _("the term for publishing passed on {day}", day=formats.day(state.deadline))
    return n_("{count} day is left for publishing", "{count} days are left for publishing", days)


class YearEndList(QFrame):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.setObjectName("card")
        self._state: YearEnd | None = None
        self._is_wanted = False
        self._loader = tasks.Loader(
            self, lambda _refusal: None, slow=True
        )  # The window says when the register is unreachable.
        self._heading, self._left = Label("", "heading", wrap=False), Label("", "muted")
        self.items = {duty: button("", partial(self._open, duty)) for duty in Duty}
        for item in self.items.values():
            item.setObjectName("duty")
        heading = row(self._heading, (self._left, 1))
        heading.setSpacing(12)
        layout = column(heading, Shelves([[(item, _NARROWEST) for item in self.items.values()]]))
        layout.setContentsMargins(11, 6, 11, 8)
        layout.setSpacing(4)
        self.setLayout(layout)
        self.hide()

    def refresh(self, *, is_wanted: bool) -> None:
        self._is_wanted = is_wanted and self.desk.can(Role.MANAGER)
        if self._is_wanted:
            self._loader.load(partial(year_end.checklist, self.desk.register), self._present)
        else:
            self.hide()

    def _present(self, state: YearEnd | None) -> None:
        self._state = state
        self.setVisible(self._is_wanted and state is not None)
        if state is None:
            return
        self._heading.setText(_("The year {year}: by 31 March", year=state.year))
        self._left.setText(_time_left(state))
        for duty, item in self.items.items():
            is_later = duty == Duty.PRICE and state.today < state.price_day
            mark = ("circle-check", "good") if state.is_done(duty) else ("circle", "muted" if is_later else "warn")
            item.setIcon(icons.icon(*mark))
            item.setText(f"{_(_TITLES[duty])}\n{_state(duty, state)}")
            advice = _(_ADVICE[duty]) if duty in _ADVICE else explain.price_notice_for(state.price_day)
            item.setToolTip(tooltip(advice))

    def _open(self, duty: Duty) -> None:
        desk, state = self.desk, self._state
        if state is None:
            return
        if duty == Duty.OUTAGES:
            desk.go(Section.OUTAGES, next(iter(state.open_outages), None))
        elif duty == Duty.NOTICES:
            desk.go(Section.OUTAGES, UnrecordedNotices(state.year))
        elif duty != Duty.PRICE:
            desk.go(Section.REPORTS, YearDuty(state.year, duty))
        elif desk.can(Role.CARE):
            commands.open_figure_form(desk, "prices", max(state.price_day, state.today))
        else:
            desk.go(Section.SETTINGS, _("Prices"))
            desk.said.emit(_("The price is entered by customer care."))
