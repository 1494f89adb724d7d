"""The actions that belong to no one screen. Each loads its dialog when first used, for a quick start."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk, EverythingDue, Section
from desktop.widgets.actions import CLERKS, Action
from models.roles import Role
from models.rules.records import Scope
from resources.i18n import _


def open_outage_form(
    desk: Desk, scope: Scope | None = None, *, planned: bool = False, start: int | None = None
) -> None:
    from desktop.outages.form import OutageDialog

    OutageDialog(desk.window, desk, planned=planned, scope=scope, start=start).open()


def open_import(desk: Desk, dataset: str = "", ppe: str = "", paths: Sequence[Path] = ()) -> None:
    from desktop.importing.wizard import ImportDialog

    ImportDialog(desk.window, desk, paths, dataset=dataset, ppe=ppe).open()


def open_figure_form(desk: Desk, dataset: str, day: date) -> None:
    from desktop.facts.fact_form import edit_price_or_tariff

    edit_price_or_tariff(desk.window, desk, dataset, day)


def record_fact(desk: Desk, dataset: str) -> None:
    from desktop.facts.fact_form import edit_fact

    edit_fact(desk.window, desk, dataset, recorded=partial(desk.go, Section.CASES))


def take_call(desk: Desk, over: QWidget | None = None) -> None:
    from desktop.calls.caller import CallerDialog

    CallerDialog(over or desk.window, desk).open()


def _add_point(desk: Desk) -> None:
    from desktop.points.point_forms import edit_point

    edit_point(desk.window, desk)


def _hand_over(desk: Desk) -> None:
    from desktop.bonifications.handover import HandoverDialog

    HandoverDialog(desk.window, desk).open()


def reconcile(desk: Desk, day: date | None = None, *, on_reserve: bool = False) -> None:
    """The month of that day, or else the last one that has ended."""
    from desktop.bonifications.reconciliation import ReconciliationDialog

    day = day or desk.register.when().today.replace(day=1) - timedelta(days=1)
    ReconciliationDialog(desk.window, desk, day, on_reserve=on_reserve).open()


def _hand_over_shift(desk: Desk) -> None:
    from desktop.outages import shift

    shift.hand_over_or_accept(desk)


def _list_shifts(desk: Desk) -> None:
    from desktop.outages import shift

    shift.list_past(desk)


def show_shift(desk: Desk, handover_id: int) -> None:
    from desktop.outages import shift

    shift.show_stored(desk.window, desk, handover_id)


def _print_days_log(desk: Desk) -> None:
    from desktop.outages.printing import print_days_log

    print_days_log(desk.window, desk)


def _print_postal_book(desk: Desk) -> None:
    from desktop.letters.after_issue import print_postal_book

    print_postal_book(desk.window, desk)


def _show_outbox(desk: Desk) -> None:
    from desktop.letters.mailing import OutboxDialog

    OutboxDialog(desk.window, desk).open()


def show_public_page(desk: Desk, outage_id: int | None = None) -> None:
    from desktop.outages.public_page import PublicPageDialog

    PublicPageDialog(desk.window, desk, outage_id).open()


def _open_analyser(desk: Desk) -> None:
    from desktop.cases.analyser import AnalyserDialog

    AnalyserDialog(desk.window, desk).open()


def _set_up(desk: Desk) -> None:
    from desktop.startup.operator_setup import set_up_operator

    set_up_operator(desk.window, desk)


def importing(dataset: str, role: Role) -> Action[Desk]:
    return Action(_("Import…"), partial(open_import, dataset=dataset), role, icon="upload")


NEW_OUTAGE = Action(lambda: _("New outage"), open_outage_form, Role.DISPATCHER, primary=True, icon="plus", key="Ctrl+N")
PLAN_OUTAGE = Action(
    lambda: _("Plan an outage…"), partial(open_outage_form, planned=True), Role.DISPATCHER, icon="calendar-plus"
)
CALLER = Action(lambda: _("A caller"), take_call, icon="phone-call", key="F2")
NEW_CLAIM = Action(
    lambda: _("New claim…"), partial(record_fact, dataset="claims"), Role.CARE, primary=True, icon="plus"
)
NEW_REQUEST = Action(lambda: _("New complaint or check…"), partial(record_fact, dataset="requests"), Role.CARE)
NEW_POINT = Action(lambda: _("New point…"), _add_point, Role.CARE, primary=True, icon="plus")
ISSUE_DUE: Action[Desk] = Action(
    lambda: _("Issue everything due…"),
    lambda desk: desk.go(Section.BONIFICATIONS, EverythingDue()),
    Role.CARE,
    primary=True,
    icon="file-text",
)
HAND_OVER = Action(lambda: _("Hand over to billing…"), _hand_over, Role.CARE, icon="send")
RECONCILE: Action[Desk] = Action(lambda: _("Reconciliation…"), reconcile, icon="book-open")
IMPORT = Action(lambda: _("Import…"), open_import, CLERKS, icon="upload", key="Ctrl+I")
SHIFT = Action(lambda: _("Shift hand-over…"), _hand_over_shift, key="F9")
PAST_SHIFTS = Action(lambda: _("Earlier shifts…"), _list_shifts)
DAYS_LOG = Action(lambda: _("The day's log…"), _print_days_log)
POSTAL_BOOK = Action(lambda: _("Postal book…"), _print_postal_book, icon="book-open")
OUTBOX = Action(lambda: _("Outbox"), _show_outbox, icon="send")
PUBLIC_PAGE = Action(lambda: _("Public page"), show_public_page)
ANALYSER = Action(lambda: _("Analyser's file…"), _open_analyser, icon="activity")
SET_UP = Action(lambda: _("Set up…"), _set_up, Role.ADMINISTRATOR)

EVERYWHERE: tuple[Action[Desk], ...] = (
    NEW_OUTAGE,
    PLAN_OUTAGE,
    CALLER,
    NEW_CLAIM,
    NEW_REQUEST,
    NEW_POINT,
    ISSUE_DUE,
    HAND_OVER,
    RECONCILE,
    IMPORT,
    SHIFT,
    PAST_SHIFTS,
    DAYS_LOG,
    POSTAL_BOOK,
    OUTBOX,
    PUBLIC_PAGE,
    ANALYSER,
)
"""The search offers them in this order, and their keys work on every screen."""
