"""Wstrzymania: orders to suspend and resume supply."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk, Section
from desktop.widgets.actions import CLERKS, Action, Controls, desk_buttons
from desktop.widgets.basics import column, row
from desktop.widgets.form_dialog import FilledForm, FormDialog
from desktop.widgets.history import show_history
from desktop.widgets.page import Page, PageView
from desktop.widgets.screen import Screen, split
from desktop.widgets.table import Table
from models.inputs.fields import Field
from models.results.suspensions import Step, SuspensionEntry
from models.roles import Role
from presentation import formats, hub_words, labels
from presentation.colours import Tone
from presentation.tables import hub_tables
from resources.i18n import _
from services import forms, suspensions

_NOT_BEGUN = (Step.TO_SUSPEND, Step.HELD)
_OFF = (Step.SUSPENDED, Step.TO_RESUME)


def _day(day: date | None) -> str:
    return formats.day(day) if day else ""


def _page(entry: SuspensionEntry, today: date) -> Page:
    order = entry.order
    page = Page().title(entry.contract.customer, *hub_tables.step(entry, today))
    page.text(f"{labels.address(entry.contract)} · PPE {entry.point.ppe}", Tone.MUTED)
    if entry.step == Step.TO_RESUME and entry.resume_by:
        text = _("The household has complained. Supply must return by {day} (art. 6d).", day=_day(entry.resume_by))
        page.text(text, Tone.BAD, bold=True)
    elif entry.step == Step.TO_RESUME:
        page.text(_("The cause has ended. Resume supply without delay (art. 6b ust. 5)."), Tone.BAD, bold=True)
    for warning in entry.warnings:
        page.text(warning, Tone.WARN)
    return page.facts(
        (
            (_("Cause"), _(hub_words.CAUSES[order.cause])),
            (_("Ordered by"), order.asked_by),
            (_("Day of the order"), _day(order.ordered)),
            (_("Day asked for"), _day(order.wanted)),
            (_("Protection from suspension"), labels.name(hub_words.PROTECTIONS, order.protection)),
            (_("Suspended"), formats.moment(entry.start) if entry.start else ""),
            (_("Suspended despite a warning"), order.despite),
            (_("The complaint came in on"), _day(order.complained)),
            (_("It was decided on"), _day(order.decided)),
            (_("Resumption ordered"), _day(order.resume_ordered)),
            (_("Resume by"), _day(entry.resume_by)),
            (_("Resumed"), formats.moment(entry.end) if entry.end else ""),
            (_("Why it was not carried out"), order.dropped),
            (_("Notes"), order.note),
        )
    )


def _can_be_declined(entry: SuspensionEntry) -> bool:
    return entry.step in _NOT_BEGUN or (entry.step == Step.TO_RESUME and entry.order.resume_ordered is not None)


class Suspensions(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.table = Table(
            "suspensions",
            _("Suspensions"),
            source=lambda query, _progress: hub_tables.suspensions(
                suspensions.listed(self.register, query.view), self.register.when().today
            ),
            empty=_("No orders yet. A seller's come through CSIRE; record others with “New order”."),
            views=[("", _("All")), *((step.value, _(label).capitalize()) for step, label in hub_words.STEPS.items())],
            identity=lambda entry: entry.order.id,
        )
        self.text = PageView(_("Details"))
        self._controls: Controls[SuspensionEntry] = Controls(desk)
        steps: tuple[Action[SuspensionEntry], ...] = (
            Action(_("Suspended…"), self._suspend, Role.DISPATCHER, lambda entry: entry.step in _NOT_BEGUN, True, True),
            Action(_("Resumed…"), self._resume, Role.DISPATCHER, lambda entry: entry.step in _OFF, True, True),
        )
        more = self._controls.menu(
            _("More"),
            Action(_("Order resumption…"), self._end, CLERKS, lambda entry: entry.step == Step.SUSPENDED),
            Action(_("Cannot be carried out…"), self._decline, CLERKS, _can_be_declined),
            Action(_("Go to its outage"), self._open_outage, applies=lambda entry: entry.outage),
            Action(_("History"), lambda entry: show_history(self, desk, "suspension", entry.order.id)),
            icon="ellipsis",
        )
        buttons = self._controls.buttons(*steps, Action(_("Complaint…"), self._complaint, CLERKS))
        pane = QWidget()
        pane.setLayout(column((self.text, 1), row(*buttons, more, None)))
        new = desk_buttons(desk, Action(_("New order…"), self._order, CLERKS, primary=True, icon="plus"))
        self.arrange(_("Suspensions"), split("suspensions", self.table, pane), *new)
        self.table.chosen.connect(self._show)
        self.table.activated.connect(lambda _key, _column: self._controls.run(*steps))

    def refresh(self) -> None:
        self.table.refresh()

    def reveal(self, target: int) -> None:
        self.table.reveal(target, lambda: "")

    def _show(self) -> None:
        entry = self.table.current()
        self._controls.present(entry)
        self.text.present(_page(entry, self.register.when().today) if entry else Page())

    def _open_outage(self, entry: SuspensionEntry) -> None:
        self.desk.go(Section.OUTAGES, entry.order.outage_id)

    def _form(
        self,
        title: str,
        entry: SuspensionEntry,
        fields: Sequence[Field],
        save: Callable[[FilledForm], object],
        values: Mapping[str, object],
        *advice: str,
        ask_reason: bool = False,
    ) -> None:
        FormDialog(
            self,
            title=title,
            groups=[fields],
            save=save,
            saved=lambda _none: self.desk.done(),
            register=self.register,
            values=values,
            intro="\n\n".join((f"{labels.single_customer(entry.contract)} · PPE {entry.point.ppe}", *advice)),
            ask_reason=ask_reason,
        ).open()

    def _order(self, desk: Desk) -> None:
        def saved(order_id: int) -> None:
            desk.done()
            self.reveal(order_id)

        FormDialog(
            self,
            title=_("Order to suspend supply"),
            groups=[suspensions.ORDER_FIELDS],
            save=lambda form: suspensions.order(self.register, form.texts),
            saved=saved,
            register=self.register,
            values={"ordered": self.register.when().today},
        ).open()

    def _suspend(self, entry: SuspensionEntry) -> None:
        def save(form: FilledForm) -> None:
            values = forms.parse(fields, form.texts)
            suspensions.suspend(self.register, entry.order.id, values["at"], form.reason, values["protection"])

        fields = suspensions.TIME, suspensions.PROTECTION
        start = {"at": formats.to_minute(self.register.clock()), "protection": entry.order.protection}
        self._form(
            _("Supply was suspended"), entry, fields, save, start, *entry.warnings, ask_reason=bool(entry.warnings)
        )

    def _resume(self, entry: SuspensionEntry) -> None:
        def save(form: FilledForm) -> None:
            suspensions.resume(
                self.register, entry.order.id, forms.value(suspensions.TIME, form.texts["at"]), form.reason
            )

        self._form(
            _("Supply was resumed"), entry, [suspensions.TIME], save, {"at": formats.to_minute(self.register.clock())}
        )

    def _end(self, entry: SuspensionEntry) -> None:
        def save(form: FilledForm) -> None:
            suspensions.order_resumption(self.register, entry.order.id, forms.day(form.texts["day"]))

        self._form(_("Order to resume supply"), entry, [suspensions.DAY], save, {"day": self.register.when().today})

    def _complaint(self, entry: SuspensionEntry) -> None:
        def save(form: FilledForm) -> None:
            suspensions.record_complaint(self.register, entry.order.id, **forms.parse(fields, form.texts))

        fields, order = suspensions.COMPLAINT_FIELDS, entry.order
        advice = _(
            "A household's complaint holds a suspension back until it is decided. If supply is already suspended, it "
            "must return within 3 days, unless the cause was danger. Record the complaint itself under Cases too."
        )
        days = {"complained": order.complained or self.register.when().today, "decided": order.decided}
        self._form(_("A household's complaint"), entry, fields, save, days, advice)

    def _decline(self, entry: SuspensionEntry) -> None:
        self._form(
            _("Supply cannot be resumed") if entry.outage else _("Supply cannot be suspended"),
            entry,
            suspensions.EXCUSE_FIELDS,
            lambda form: suspensions.decline(self.register, entry.order.id, form.texts),
            {},
            _("If the order came through CSIRE, the seller gets these words, up to 250 characters."),
        )
