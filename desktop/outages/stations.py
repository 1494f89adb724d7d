"""An outage's table of stations, and what a dispatcher does to some of them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QSizePolicy

from desktop.desk import Desk
from desktop.outages.restore import suggested_end
from desktop.widgets.actions import Action, Controls
from desktop.widgets.form_dialog import FilledForm, FormDialog
from desktop.widgets.table import Table
from models.inputs.fields import YES_NO, Field
from models.results.outages import Forecast
from models.results.shift import StationState
from models.roles import Role
from models.rules.records import Outage
from presentation import formats
from presentation.tables import shift_tables
from resources.i18n import N_, _, n_
from services import forms
from services.dispatch import open_outages, restoring
from services.forms import Leaning

_STARTED = Field("end", "", N_("On the generator since"), "time", required=True)
_STOPPED = replace(_STARTED, label=N_("The generator stopped"))
_NOTE = Field("note", "", N_("Note"), hint=N_("which generator, when to refuel it"))
_DARK_AGAIN = Field("dark", "", N_("The station is without supply again"), "choice", choices=YES_NO, default=False)
Chosen = Sequence[StationState]


def _names(chosen: Chosen) -> str:
    return formats.first_few(list(dict.fromkeys(map(shift_tables.station_name, chosen))))


def _count(chosen: Chosen) -> int:
    return sum(len(station.point_ids) for station in chosen)


def _are_dark(chosen: Chosen) -> bool:
    return all(station.is_dark for station in chosen)


def _is_one_dark_station(chosen: Chosen) -> bool:
    return (
        _are_dark(chosen) and len({station.scope.station for station in chosen}) == 1 and bool(chosen[0].scope.station)
    )


def _are_back(chosen: Chosen) -> bool:
    return all(station.end and not station.by_plan for station in chosen)


class StationTable(Table):
    def __init__(self, desk: Desk) -> None:
        self._shown = shift_tables.stations((), {}, 0)
        super().__init__(
            "",
            _("Stations"),
            source=lambda _query, _progress: self._shown,
            compact=True,
            identity=lambda station: (station.scope, station.start, station.point_ids[0]),
        )
        self.desk = desk
        self._outage = Outage("", ())
        self._states: Chosen = ()
        self._controls: Controls[Chosen] = Controls(desk)
        for widget in (self.footer, self.export_button):
            widget.hide()
        self.view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        expect = Action(_("Expected return…"), self._expect, Role.DISPATCHER, _are_dark, hides=True)
        for control in self._controls.buttons(
            expect,
            self._by_hand(_("On a generator…"), self._start_generator, _is_one_dark_station),
            self._by_hand(_("Stop the generator…"), self._stop_generator, lambda chosen: chosen[0].generator),
            self._by_hand(_("Take back the restoration…"), self._take_back, _are_back),
        ):
            self.bottom.addWidget(control)
        self.chosen.connect(lambda: self._controls.present(self.selected() or None))
        self.activated.connect(lambda _key, _column: self._controls.run(expect))

    def _by_hand(
        self, label: str, run: Callable[[Chosen], None], applies: Callable[[Chosen], object]
    ) -> Action[Chosen]:
        def is_possible(chosen: Chosen) -> object:
            spells = {(stage.start, stage.end) for stage in self._outage.stages if stage.opening}
            is_switched = any((station.start, station.end) in spells for station in chosen)
            return not (self._outage.cancelled or is_switched) and applies(chosen)

        return Action(label, run, Role.DISPATCHER, is_possible, hides=True)

    def withhold(self) -> None:
        """Until other rows are shown, nothing is done to these."""
        self._controls.present(None)
        self.view.clearSelection()

    def present(self, outage: Outage, states: Chosen, effects: Forecast) -> None:
        is_other = outage.id != self._outage.id
        if outage != self._outage:
            self._controls.present(None)
        self._outage, self._states = outage, states
        self._shown = shift_tables.stations(states, effects.limits, self.desk.register.clock())
        if is_other:
            self.listing = None  # Its columns are fitted anew.
        rows = self.view.verticalHeader().defaultSectionSize() * max(2, len(states))
        self.view.setMaximumHeight(rows + self.view.horizontalHeader().sizeHint().height() + 14)
        self.setMaximumHeight(self.view.maximumHeight() + 44)
        self.refresh(fresh=is_other)

    def _ask(
        self,
        title: str,
        fields: Sequence[Field],
        save: Callable[[FilledForm], None],
        *,
        intro: str,
        action: str = "",
        at: int | None = None,
    ) -> FormDialog:
        """A time among the `fields` comes first, and starts as `at`."""
        dialog = FormDialog(
            self,
            register=self.desk.register,
            title=f"{title.rstrip('…')}: {self._outage.number}",
            groups=[fields],
            save=save,
            saved=lambda _none: self.desk.done(),
            values={field.name: at for field in fields[:1]},
            intro=intro,
            action=action,
        )
        for field in fields[:1]:
            dialog.editor(field.name).keeps_day = False
            dialog.editor(field.name).leaning = Leaning.PAST
        dialog.open()
        return dialog

    def _expect(self, chosen: Chosen) -> None:
        register, outage, field = self.desk.register, self._outage, open_outages.EXPECTED

        def save(entry: FilledForm) -> None:
            open_outages.expect_at(register, outage.id, chosen, forms.value(field, entry.texts[field.name]))

        dialog = self._ask(_("Expected return…"), [field], save, intro=_names(chosen), at=chosen[0].expected)
        dialog.editor(field.name).look_ahead()

    def _start_generator(self, chosen: Chosen) -> None:
        register, outage, name = self.desk.register, self._outage, chosen[0].scope.station
        dark = [station for station in self._states if station.is_dark and station.scope.station == name]

        def save(entry: FilledForm) -> None:
            values = forms.parse((_STARTED, _NOTE), entry.texts)
            restoring.start_generator(register, outage, name, values["end"], values["note"], entry.reason)

        self._ask(
            _("On a generator…"),
            [_STARTED, _NOTE],
            save,
            intro=_(
                "Station {station} has supply from then. It stays in view until its generator stops.", station=name
            ),
            action=n_("{count} point is on the generator", "{count} points are on the generator", _count(dark)),
            at=suggested_end(outage, register.clock()),
        )

    def _stop_generator(self, chosen: Chosen) -> None:
        register = self.desk.register
        if (generator := chosen[0].generator) is None:
            return

        def save(entry: FilledForm) -> None:
            at = forms.value(_STOPPED, entry.texts["end"])
            restoring.stop_generator(
                register, generator, at, is_dark_again=entry.is_ticked("dark"), reason=entry.reason
            )

        now = formats.to_minute(register.clock())
        self._ask(_("Stop the generator…"), [_STOPPED, _DARK_AGAIN], save, intro=_names(chosen[:1]), at=now)

    def _take_back(self, chosen: Chosen) -> None:
        register, outage = self.desk.register, self._outage
        intro = _(
            "{places}: supply did not return at {back}. The time without it runs on from {start}.",
            places=_names(chosen),
            back=formats.moment(max(station.end or 0 for station in chosen)),
            start=formats.moment(min(station.start for station in chosen)),
        )
        dialog = self._ask(
            _("Take back the restoration…"),
            (),
            lambda entry: restoring.take_back(register, outage, chosen, entry.reason),
            intro=intro,
            action=n_("{count} point is still off", "{count} points are still off", _count(chosen)),
        )
        dialog.cancel_button.setText(_("Go back"))
