"""One outage with its effects, and what a dispatcher does about it."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QWidget

from desktop import commands, tasks
from desktop.desk import Desk
from desktop.letters.after_issue import mark_notices_sent
from desktop.letters.offers import offers
from desktop.outages import describe, restore
from desktop.outages.form import OutageDialog
from desktop.outages.stations import StationTable
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import Label, column, row
from desktop.widgets.form_dialog import FilledForm, FormDialog, ask_for_reason
from desktop.widgets.history import show_history
from desktop.widgets.page import Page, PageView
from desktop.widgets.place_inputs import complete
from desktop.widgets.questions import busy
from desktop.widgets.table import ListingDialog
from models.errors import Progress
from models.inputs.fields import Field
from models.results.history import HistoryEntry
from models.results.outages import Forecast, OutageDetail
from models.results.points import Supplied
from models.results.shift import StationState
from models.roles import Role
from models.rules.calendar import day_of
from models.rules.records import Outage, Stage
from models.searching import Query
from presentation import formats, labels
from presentation.colours import Tone
from presentation.listing import Listing
from presentation.tables import history_tables, outage_tables, point_tables
from resources.i18n import N_, _
from services import forms
from services.dispatch import addresses, open_outages, stations
from services.documents.types import cancellation
from services.forms import Leaning
from services.recording import notices, outages, planning
from services.settlement import forecast

_START = Field("start", "", N_("Switched off"), "time", required=True)
_END = Field("end", "", N_("Supply returned"), "time", required=True)


def _plan_text(outage: Outage) -> str:
    stages = planning.next_in_plan(outage)
    return _(
        "{area}: planned from {start} to {end}.",
        area=", ".join(dict.fromkeys(labels.scope(stage.scope) for stage in stages)),
        start=formats.moment(stages[0].start),
        end=formats.moment(stages[0].end),
    )


def _form(parent: QWidget, desk: Desk, outage: Outage, values: Mapping[str, int], action: str) -> FormDialog:
    fields = [field for field in (_START, _END) if field.name in values]

    def times(texts: Mapping[str, str]) -> tuple[int, int | None]:
        typed = forms.parse(fields, texts)
        return typed["start"], typed.get("end")

    def save(entry: FilledForm) -> None:
        planning.confirm(desk.register, outage, *times(entry.texts), entry.reason)

    dialog = FormDialog(
        parent,
        register=desk.register,
        title=f"{action}: {outage.number}",
        groups=[fields],
        save=save,
        saved=lambda _none: desk.done(),
        values=values,
        intro=_plan_text(outage),
        action=action,
    )
    dialog.open()
    return dialog


def start_work(parent: QWidget, desk: Desk, outage: Outage) -> None:
    """It then lasts until supply is restored."""
    dialog = _form(parent, desk, outage, {"start": formats.to_minute(desk.register.clock())}, _("Start the work"))
    dialog.editor("start").keeps_day = False
    dialog.editor("start").leaning = Leaning.PAST


def finish_work(parent: QWidget, desk: Desk, outage: Outage) -> None:
    """For work whose start no one recorded."""
    stage = planning.next_in_plan(outage)[0]
    now = formats.to_minute(desk.register.clock())
    _form(parent, desk, outage, {"start": stage.start, "end": min(stage.end or now, now)}, _("Finish the work"))


def update_work(parent: QWidget, desk: Desk, outage_id: int) -> None:
    register = desk.register

    def show(detail: OutageDetail, choices: open_outages.Choices) -> None:
        seen = open_outages.work_form_values(detail)
        dialog = FormDialog(
            parent,
            register=register,
            title=_("Outage {number}", number=labels.outage(detail.outage)),
            groups=[(open_outages.EXPECTED, *open_outages.WORK_FIELDS, open_outages.NOTE)],
            enter_saves=True,
            save=lambda entry: open_outages.update_work(register, outage_id, entry.texts, seen),
            saved=lambda _none: desk.done(),
            values=seen,
            intro=_("Each change is noted in the log with its time."),
        )
        dialog.editor("expected_end").look_ahead()
        complete(dialog.editor("cause_code"), choices.cause_codes)
        complete(dialog.editor("crew"), choices.crews)
        complete(dialog.editor("element"), choices.elements)
        dialog.open()

    busy(
        parent,
        lambda _progress: (outages.detail(register, outage_id), open_outages.work_choices(register)),
        lambda loaded: show(*loaded),
    )


def _stages(outage: Outage | None) -> Sequence[Stage]:
    return outage.stages if outage and not outage.cancelled else ()


def _is_planned(outage: Outage) -> bool:
    return any(stage.planned for stage in _stages(outage))


class OutagePane(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.register = desk.register
        self._shown: OutageDetail | None = None
        self._effects = Forecast()
        self._heading = Label("", "heading")
        self.stations = StationTable(desk)
        self.text = PageView(_("Outage"))
        self._loader = tasks.Loader(self, lambda refusal: self.text.present(Page().text(str(refusal), Tone.BAD)))
        self._controls: Controls[Outage] = Controls(desk)
        self._steps: list[Callable[[Outage], None]] = []
        self._edit: Action[Outage] = Action(
            _("Edit…"), lambda outage: OutageDialog(self, desk, outage).open(), Role.DISPATCHER
        )
        update: Action[Outage] = Action(
            _("Update…"), lambda outage: update_work(self, desk, outage.id), Role.DISPATCHER, key="F6"
        )
        take_back = Action(_("Take back my last change…"), self._take_back, Role.DISPATCHER, key="Ctrl+Z")
        next_step: Action[Outage] = Action(
            "", lambda outage: self._steps[0](outage), Role.DISPATCHER, lambda _outage: self._steps, key="F7"
        )
        self._controls.bind_keys(self, update, take_back, next_step)
        steps = self._controls.buttons(
            self._step(self._restore, self._restoring)._replace(primary=True),
            self._step(self._start, lambda: _("Start the work")),
            self._step(self._finish, lambda: _("Finish the work")),
        )
        self.notify = self._controls.menu(
            _("Notify"),
            *offers(self, desk, Outage),
            Action(
                f"{_('Record as posted')}…", self._mark_sent, applies=lambda _outage: self._shown and self._shown.unsent
            ),
            Action(_("They were told of it otherwise…"), self._mark_told, applies=self._to_call_off, hides=True),
        )
        more = self._controls.menu(
            _("More"),
            Action(_("Affected addresses"), self._list_affected),
            Action(_("Who was not notified"), self._list_not_notified, applies=_is_planned, hides=True),
            Action(_("Points over a limit"), self._list_points_over),
            Action(_("Public page"), lambda outage: commands.show_public_page(desk, outage.id)),
            Action(_("History"), lambda outage: show_history(self, desk, "outage", outage.id)),
            take_back,
            Action(self._cancelling, self._toggle_cancelled, Role.DISPATCHER),
        )
        others = row(*self._controls.buttons(update, self._edit), more)
        self.setLayout(column(self._heading, (self.stations, 3), (self.text, 2), row(*steps, self.notify), others))
        self._show(None, Page())

    @property
    def outage(self) -> Outage | None:
        return self._controls.subject

    def _step(self, take: Callable[[Outage], None], name: Callable[[], str]) -> Action[Outage]:
        def label() -> str:
            return f"{name()}… (F7)" if self._steps[:1] == [take] else f"{name()}…"

        return Action(label, take, Role.DISPATCHER, lambda _outage: take in self._steps, hides=True)

    def load(self, outage_id: int | None) -> None:
        if outage_id is None:
            self._loader.stop()
            self._show(None, Page())
            return
        if self.outage and self.outage.id != outage_id:
            self._controls.subject = None
            self._effects = Forecast()
            self.stations.withhold()
        register = self.register
        self._loader.load(
            lambda _progress: (outages.detail(register, outage_id), stations.of_outage(register, outage_id)),
            lambda loaded: self._show_detail(*loaded),
        )

    def _show_detail(self, detail: OutageDetail, states: Sequence[StationState]) -> None:
        """The stations show at once; their limits and the other effects take longer, and follow."""
        register = self.register
        outage = detail.outage

        def page_with_effects(progress: Progress) -> tuple[Page, Forecast]:
            effects = forecast.of_outage(register, outage.id, progress)
            over = forecast.points_over(register, effects, describe.NAMED)
            page = describe.outage_page(detail, register.clock(), effects.upcoming)
            if (
                any(stage.by_plan or (stage.planned and not stage.end) for stage in outage.stages)
                and not outage.cancelled
            ):
                describe.add_not_notified(page, addresses.not_notified(register, outage.id))
            return describe.add_effects(page.heading(_("Effects")), outage, effects, over, register.clock()), effects

        def show_effects(page: Page, effects: Forecast) -> None:
            self._effects = effects
            self._show(outage, page)
            self.stations.present(outage, states, effects)

        if (
            outage != self.outage
            or self._shown is None
            or (detail.notes, detail.unsent, detail.told) != (self._shown.notes, self._shown.unsent, self._shown.told)
        ):
            self._show(outage, describe.outage_page(detail, register.clock()))
        self._shown = detail
        self._controls.present(outage)
        self._heading.setText(describe.heading(detail, states))
        self.stations.present(outage, states, self._effects)
        self._loader.load(page_with_effects, lambda loaded: show_effects(*loaded))

    def _show(self, outage: Outage | None, page: Page) -> None:
        self.text.present(page)
        for widget in (self._heading, self.stations):
            widget.setVisible(outage is not None)
        self._steps = self._possible_steps(outage) if outage else []
        self._controls.present(outage)
        today = self.register.when().today
        is_coming = any(stage.by_plan and day_of(stage.start) >= today for stage in _stages(outage))
        to_call_off = outage is not None and self._to_call_off(outage)
        self.notify.setVisible(self.desk.can(Role.DISPATCHER) and (is_coming or to_call_off))

    def _to_call_off(self, outage: Outage) -> bool:
        return bool(notices.to_call_off(outage, self.register.clock()))

    def _running(self, outage: Outage | None) -> list[Stage]:
        now = self.register.clock()
        return [stage for stage in _stages(outage) if stage.under_way(now) and not stage.by_plan]

    def _possible_steps(self, outage: Outage) -> list[Callable[[Outage], None]]:
        """F7 takes the first."""
        now, running, waiting = self.register.clock(), self._running(outage), planning.next_in_plan(outage)[:1]
        may_finish = any(stage.start < now for stage in waiting) and not running
        has_lapsed = any(stage.end and stage.end <= now for stage in waiting)
        planned = [(self._start, bool(waiting)), (self._finish, may_finish)]
        steps = [(self._restore, bool(running)), *(reversed(planned) if has_lapsed else planned)]
        return [step for step, is_possible in steps if is_possible]

    def _restoring(self) -> str:
        if any(stage.opening for stage in self._running(self.outage)):
            return _("Switch in Network")
        return (
            _("Finish the work") if any(stage.planned for stage in self._running(self.outage)) else _("Restore supply")
        )

    def _cancelling(self) -> str:
        return _("Reinstate the outage…") if self.outage and self.outage.cancelled else _("Cancel the outage…")

    def _restore(self, outage: Outage) -> None:
        restore.restore_supply(self, self.desk, outage.id)

    def _start(self, outage: Outage) -> None:
        start_work(self, self.desk, outage)

    def _finish(self, outage: Outage) -> None:
        finish_work(self, self.desk, outage)

    def edit(self) -> None:
        self._controls.run(self._edit)

    def _take_back(self, outage: Outage) -> None:
        def offer(last: HistoryEntry) -> None:
            dialog = FormDialog(
                self,
                title=_("Take back the last change"),
                groups=[()],
                save=lambda entry: outages.take_back(self.register, last, entry.reason),
                saved=lambda _none: self.desk.done(_("The change is taken back.")),
                intro=history_tables.taking_back(last),
                action=_("Take it back"),
            )
            dialog.cancel_button.setText(_("Go back"))
            dialog.open()

        busy(self, lambda _progress: outages.last_change(self.register, outage.id), offer)

    def _toggle_cancelled(self, outage: Outage) -> None:
        title = self._cancelling().rstrip("…")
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

    def _mark_sent(self, _outage: Outage) -> None:
        if self._shown:
            mark_notices_sent(self, self.desk, self._shown.unsent)

    def _mark_told(self, outage: Outage) -> None:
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
            effects = forecast.of_outage(self.register, outage.id, progress)
            return outage_tables.points_over(forecast.points_over(self.register, effects))

        ListingDialog(self, _("Points over a limit"), listing).open()
