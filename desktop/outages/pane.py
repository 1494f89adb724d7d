"""One outage with its effects, and what a dispatcher does about it."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.letters.after_issue import mark_notices_sent
from desktop.letters.offers import Offers
from desktop.outages import confirming, describe, restore
from desktop.outages.form import OutageDialog
from desktop.outages.work_form import update_work
from desktop.widgets.basics import MenuButton, button, column, row
from desktop.widgets.form_dialog import FormDialog, ask_for_reason
from desktop.widgets.history import show_history
from desktop.widgets.listing_dialog import ListingDialog
from desktop.widgets.page import Page, PageView
from models.errors import Progress
from models.paging import Query
from models.results.history import HistoryEntry
from models.results.network import Supplied
from models.results.outages import OutageDetail
from models.roles import Role
from models.rules.calendar import day_of
from models.rules.records import Outage
from presentation import labels
from presentation.colours import Tone
from presentation.listing import Listing
from presentation.tables import history_tables, outage_tables, point_tables
from resources.i18n import N_, _
from services.dispatch import addresses, planning
from services.recording import notices, outages, taking_back
from services.settlement import forecast


class OutagePane(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.register = desk.register
        self.outage: Outage | None = None
        self._shown: OutageDetail | None = None
        self.text = PageView(_("Outage"))
        self._loader = tasks.Loader(self, lambda refusal: self.text.present(Page().text(str(refusal), Tone.BAD)))
        self._is_dispatcher = desk.can(Role.DISPATCHER)
        self.restore_button = button(
            "", self._of(lambda outage: restore.restore_supply(self, desk, outage.id)), primary=True
        )
        self.start_button = button("", self._of(lambda outage: confirming.start_work(self, desk, outage)))
        self.finish_button = button("", self._of(lambda outage: confirming.finish_work(self, desk, outage)))
        self.update_button = button(_("Update… (F6)"), self.update_work)
        self.edit_button = button(_("Edit…"), self.edit)
        self.notify = MenuButton(_("Notify"))
        self.more = MenuButton(_("More"))
        self._fill_menus()
        steps = row(self.restore_button, self.start_button, self.finish_button, self.notify)
        others = row(self.update_button, self.edit_button, self.more)
        self.setLayout(column((self.text, 1), steps, others))
        for each in (self.update_button, self.edit_button):
            each.setVisible(self._is_dispatcher)
        QShortcut(QKeySequence("F6"), self, self.update_work)
        QShortcut(QKeySequence("F7"), self, self._take_next_step)
        QShortcut(QKeySequence("Ctrl+Z"), self, self.take_back)  # A text field with the focus keeps its own.
        self._show(None, Page())

    def _fill_menus(self) -> None:
        self._offers = Offers(self, self.desk, Outage)
        self._offers.add_to(self.notify)
        self._sent = self.notify.add(f"{_('Record as posted')}…", self._mark_sent)
        self._told = self.notify.add(_("They were told of it otherwise…"), self._of(self._mark_told))
        self.more.add(_("Affected addresses"), self._of(self._list_affected))
        self._untold = self.more.add(_("Who was not notified"), self._of(self._list_not_notified))
        self.more.add(_("Points over a limit"), self._of(self._list_points_over))
        self.more.add(_("History"), self._of(lambda outage: show_history(self, self.desk, "outage", outage.id)))
        self.more.add(_("Take back my last change… (Ctrl+Z)"), self.take_back, allowed=self._is_dispatcher)
        self._cancel = self.more.add("", self._of(self._toggle_cancelled), allowed=self._is_dispatcher)

    def _of(self, action: Callable[[Outage], object]) -> Callable[[], object]:
        return lambda: self.outage and action(self.outage)

    def load(self, outage_id: int | None) -> None:
        if outage_id is None:
            self._loader.stop()
            self._show(None, Page())
            return
        if self.outage and self.outage.id != outage_id:
            self.outage = None
        self._loader.load(lambda _progress: outages.detail(self.register, outage_id), self._show_detail)

    def _show_detail(self, detail: OutageDetail) -> None:
        """The stages show at once; the effects take longer, and follow."""
        register = self.register
        outage = detail.outage

        def page_with_effects(progress: Progress) -> Page:
            found = forecast.of_outage(register, outage.id, progress)
            over = forecast.points_over(register, found, describe.NAMED)
            page = describe.outage_page(detail, register.clock())
            if any(each.by_plan or (each.planned and not each.end) for each in outage.stages) and not outage.cancelled:
                describe.add_not_notified(page, addresses.not_notified(register, outage.id))
            return describe.add_effects(page.heading(_("Effects")), outage, found, over, register.clock())

        if (
            outage != self.outage
            or self._shown is None
            or (detail.notes, detail.unsent) != (self._shown.notes, self._shown.unsent)
        ):
            self._show(outage, describe.outage_page(detail, register.clock()))
        self._shown = detail
        self._sent.setEnabled(bool(detail.unsent))
        self._loader.load(page_with_effects, lambda page: self._show(outage, page))

    def _show(self, outage: Outage | None, page: Page) -> None:
        self.outage = outage
        now, today = self.register.when()
        stages = outage.stages if outage and not outage.cancelled else ()
        to_call_off = bool(outage and notices.to_call_off(outage, now))
        self.text.present(page)
        self._offers.present(outage)
        self._show_steps(outage if self._is_dispatcher else None, now)
        is_coming = any(each.by_plan and day_of(each.start) >= today for each in stages)
        self.notify.setVisible(self._is_dispatcher and (is_coming or to_call_off))
        self._told.setVisible(to_call_off)
        self._untold.setVisible(any(each.planned for each in stages))
        self._cancel.setText(_("Reinstate the outage…") if outage and outage.cancelled else _("Cancel the outage…"))
        for widget in (self.update_button, self.edit_button, self.more):
            widget.setEnabled(outage is not None)

    def _show_steps(self, outage: Outage | None, now: int) -> None:
        """F7 takes the first that is shown."""
        stages = outage.stages if outage and not outage.cancelled else ()
        running = [each for each in stages if each.under_way(now) and not each.by_plan]
        waiting = planning.next_in_plan(outage)[:1] if outage else []
        has_lapsed = any(each.end and each.end <= now for each in waiting)
        restoring = _("Finish the work") if any(each.planned for each in running) else _("Restore supply")
        steps = [
            (self.start_button, _("Start the work"), bool(waiting)),
            (self.finish_button, _("Finish the work"), any(each.start < now for each in waiting) and not running),
        ]
        steps = [(self.restore_button, restoring, bool(running)), *(reversed(steps) if has_lapsed else steps)]
        self._next_step = next((control for control, _caption, shown in steps if shown), None)
        for control, caption, shown in steps:
            control.setText(f"{caption}… (F7)" if control is self._next_step else f"{caption}…")
            control.setVisible(shown)

    def _take_next_step(self) -> None:
        if self._next_step:
            self._next_step.click()

    def update_work(self) -> None:
        if self.outage and self._is_dispatcher:
            update_work(self, self.desk, self.outage.id)

    def edit(self) -> None:
        if self.outage and self._is_dispatcher:
            OutageDialog(self, self.desk, self.outage).open()

    def take_back(self) -> None:
        def offer(last: HistoryEntry) -> None:
            dialog = FormDialog(
                self,
                title=_("Take back the last change"),
                groups=[()],
                save=lambda entry: taking_back.take_back(self.register, last, entry.reason),
                saved=lambda _none: self.desk.done(_("The change is taken back.")),
                intro=history_tables.taking_back(last),
                action=_("Take it back"),
            )
            dialog.cancel_button.setText(_("Go back"))
            dialog.open()

        if (outage := self.outage) and self._is_dispatcher:
            tasks.busy(self, lambda _progress: taking_back.last_change(self.register, outage.id), offer)

    def _toggle_cancelled(self, outage: Outage) -> None:
        title = self._cancel.text().rstrip("…")
        if outage.cancelled:
            question = N_("Reinstate outage {outage}? It counts toward limits, bonifications and indices again.")
        else:
            question = N_("Cancel outage {outage}? It stays in the log and counts toward nothing.")
        ask_for_reason(
            self,
            title=title,
            intro=_(question, outage=labels.outage(outage)),
            action=title,
            destructive=not outage.cancelled,
            work=lambda entry: outages.set_cancelled(self.register, outage, not outage.cancelled, entry.reason),
            saved=lambda _none: self.desk.done(),
        )

    def _mark_sent(self) -> None:
        if self._shown:
            mark_notices_sent(self, self.desk, self._shown.unsent)

    def _mark_told(self, outage: Outage) -> None:
        from services.documents.types import cancellation  # Loads reportlab.

        ask_for_reason(
            self,
            title=_("They were told of it otherwise"),
            intro=_("Say how the customers learnt that outage {outage} is cancelled.", outage=labels.outage(outage)),
            action=_("Save"),
            destructive=False,
            work=lambda entry: cancellation.told_otherwise(self.register, outage.id, entry.reason),
            saved=lambda _none: self.desk.done(),
        )

    def _list_addresses(self, title: str, find: Callable[[], Sequence[Supplied]]) -> None:
        def listing(_query: Query, _progress: Progress) -> Listing:
            return point_tables.supplied(title, find(), since=_("From"), until=_("To"))

        ListingDialog(self, title, listing).open()

    def _list_affected(self, outage: Outage) -> None:
        self._list_addresses(_("Affected addresses"), lambda: addresses.affected(self.register, outage.id))

    def _list_not_notified(self, outage: Outage) -> None:
        self._list_addresses(_("Who was not notified"), lambda: addresses.not_notified(self.register, outage.id))

    def _list_points_over(self, outage: Outage) -> None:
        def listing(_query: Query, progress: Progress) -> Listing:
            found = forecast.of_outage(self.register, outage.id, progress)
            return outage_tables.points_over(forecast.points_over(self.register, found))

        ListingDialog(self, _("Points over a limit"), listing).open()
