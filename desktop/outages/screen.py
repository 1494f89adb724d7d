"""Przerwy: the log of outages."""

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk, ImportTarget
from desktop.letters.offers import Offers
from desktop.outages import describe, restore
from desktop.outages.form import OutageDialog
from desktop.widgets.basics import MenuButton, button, column, panel, row
from desktop.widgets.form_dialog import ask_for_reason
from desktop.widgets.history import show_history
from desktop.widgets.listing_dialog import ListingDialog
from desktop.widgets.page import Page, PageView
from desktop.widgets.screen import Screen, split
from desktop.widgets.table import Table
from models.errors import Progress
from models.results.outages import OutageDetail
from models.roles import Role
from models.rules.calendar import day_of
from models.rules.codes import Kind
from models.rules.records import Outage
from presentation.colours import Tone
from presentation.tables import outage_tables
from resources.i18n import _
from services.recording import outages
from services.settlement import forecast


class Outages(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.outage: Outage | None = None
        views = (
            ("", _("All")),
            ("open", _("Under way")),
            ("coming", _("To come")),
            ("unplanned", _("Unplanned")),
            ("planned", _("Planned")),
            ("unrecorded", _("Notice not recorded")),
        )
        self.table = Table(
            "outages",
            _("Outages"),
            source=lambda query, _progress: outage_tables.outages(outages.search(self.register, query)),
            empty=_("No outages yet. Press Ctrl+N to log the first."),
            views=views,
        )
        self.text = PageView(_("Outage"))
        self._loader = tasks.Loader(self, lambda refusal: self.text.present(Page().text(str(refusal), Tone.BAD)))
        self.table.chosen.connect(self._load)
        self.table.activated.connect(lambda _key, _column: self.edit())
        new_button = button(_("New outage (Ctrl+N)"), lambda: desk.go("new_outage"), primary=True)
        plan_button = button(_("Plan an outage…"), lambda: desk.go("new_outage", Kind.PLANNED))
        import_button = button(_("Import…"), lambda: desk.go("import", ImportTarget("outages")))
        self.arrange(_("Outages"), split("outages", self.table, self._detail()), new_button, plan_button, import_button)
        self.only_for(Role.DISPATCHER, new_button, plan_button, import_button, self.edit_button)
        self._show(None, Page())

    def _detail(self) -> QWidget:
        dispatcher = self.desk.can(Role.DISPATCHER)
        self.restore_button = button(
            _("Restore supply…"), lambda: restore.restore_supply(self, self.desk, self.table.current()), primary=True
        )
        self.edit_button = button(_("Edit…"), self.edit)
        self.notify = MenuButton(_("Notify"))
        self.more = MenuButton(_("More"))
        self._offers = Offers(self, self.desk, Outage)
        self._offers.add_to(self.notify)
        self.more.add(_("Points over a limit"), self._list_points_over)
        self.more.add(_("History"), lambda: show_history(self, self.desk, "outage", self.table.current()))
        self._cancel = self.more.add("", self._toggle_cancelled, allowed=dispatcher)
        return panel(column((self.text, 1), row(self.restore_button, self.notify, self.edit_button, self.more, None)))

    def refresh(self) -> None:
        self.table.refresh()

    def reveal(self, target: int) -> None:
        self.table.reveal(target, lambda: outages.detail(self.register, target).outage.number)

    def _load(self) -> None:
        outage_id = self.table.current()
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
            page = describe.outage_page(detail).heading(_("Effects"))
            return describe.add_effects(page, outage, found, over, register.clock())

        if outage != self.outage:
            self._show(outage, describe.outage_page(detail))
        self._loader.load(page_with_effects, lambda page: self._show(outage, page))

    def _show(self, outage: Outage | None, page: Page) -> None:
        self.outage = outage
        now, today = self.register.when()
        dispatcher = self.desk.can(Role.DISPATCHER)
        stages = outage.stages if outage and not outage.cancelled else ()
        self.text.present(page)
        self._offers.present(outage)
        self.restore_button.setVisible(dispatcher and any(each.under_way(now) for each in stages))
        self.notify.setVisible(
            dispatcher and any(each.planned and day_of(each.start) >= today and each.start > now for each in stages)
        )
        self._cancel.setText(_("Reinstate the outage…") if outage and outage.cancelled else _("Cancel the outage…"))
        for widget in (self.edit_button, self.more):
            widget.setEnabled(outage is not None)

    def edit(self) -> None:
        if self.outage and self.desk.can(Role.DISPATCHER):
            OutageDialog(self, self.desk, self.outage).open()

    def _toggle_cancelled(self) -> None:
        if outage := self.outage:
            title = self._cancel.text().rstrip("…")
            intro = _("A cancelled outage stays in the log and counts toward nothing.")
            ask_for_reason(
                self,
                title=title,
                intro=intro,
                action=title,
                work=lambda entry: outages.set_cancelled(
                    self.register, outage, not outage.cancelled, entry.reason, entry.review
                ),
                saved=lambda _none: self.desk.done(),
            )

    def _list_points_over(self) -> None:
        outage_id = self.table.current()
        ListingDialog(
            self,
            _("Points over a limit"),
            lambda _query, progress: outage_tables.points_over(
                forecast.points_over(self.register, forecast.of_outage(self.register, outage_id, progress))
            ),
        ).open()
