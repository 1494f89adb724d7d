"""The outage form. While it is filled in, it shows what the outage would do to the limits."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCompleter, QListWidget, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.outages import describe
from desktop.outages.typed_stage import OUTAGE_FIELDS, STAGE_FIELDS, TypedStage, rebased
from desktop.widgets.basics import button, column, panel, row, scrolled
from desktop.widgets.dialog import REASON, Dialog
from desktop.widgets.effects import save_reviewed
from desktop.widgets.form import Form
from desktop.widgets.form_dialog import conflict_text
from desktop.widgets.page import Page, PageView
from desktop.widgets.place_inputs import ScopePicker
from desktop.widgets.time_edit import TimeEdit
from models.errors import Conflict, Progress, Refusal
from models.inputs.fields import Field
from models.rules.records import Outage, Scope, Stage
from presentation import field_text, formats
from presentation.colours import Tone
from presentation.tables.history_tables import stage_text
from resources.i18n import N_, _
from services import forms
from services.recording import notices, outages
from services.settlement import forecast

_SCOPE = Field("scope", "", N_("Area"), required=True)
_NUMBER = replace(OUTAGE_FIELDS["number"], hint=N_("empty: the next one"))


class OutageDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        desk: Desk,
        original: Outage | None = None,
        *,
        planned: bool = False,
        scope: Scope | None = None,
    ) -> None:
        super().__init__(parent, _("Outage {number}", number=original.number) if original else _("New outage"))
        self.desk = desk
        self.original = original
        clock = desk.register.clock
        self._loading = True
        self._at = 0
        self._save_when_found = False
        self._loader = tasks.Loader(self, self._cannot_foresee)
        self.picker = ScopePicker(desk.register, self.notice.say)
        end = TimeEdit("end", clock, self._start)
        end.edit.setPlaceholderText(_("14:30 or 4 h; empty while it lasts"))
        self.form = Form(
            (_SCOPE, *STAGE_FIELDS, _NUMBER, REASON), desk.register, custom={"scope": self.picker, "end": end}
        )
        self.form.show_field("reason", original is not None)
        self.form.set_text("number", original.number if original else "")
        self.effects = PageView(_("Effects"))
        self.list = QListWidget()
        self.list.setAccessibleName(_("Stages"))
        self.list.setMaximumHeight(116)
        self._stages = panel(column(self.list))
        self._remove = button(_("Remove the stage"), self._remove_stage)
        self.save_button = button(_("Save"), self.submit, primary=True)
        self.save_button.setDefault(True)
        body = row((scrolled(column(self.form, None, margin=2)), 6), (column(self._stages, (self.effects, 1)), 5))
        self.arrange(
            body,
            button(_("Add a stage"), self.add_stage),
            self._remove,
            None,
            self.save_button,
            button(_("Cancel"), self.reject),
            width=980,
            height=560,
        )
        if original:
            self.stages = [TypedStage.of(each) for each in original.stages]
        else:
            blank = Stage(start=formats.to_minute(clock()), end=None, planned=planned, scope=scope or Scope())
            self.stages = [replace(TypedStage.of(blank), stored=None)]
        if planned:
            self.stages[0].texts["start"] = ""
        self._show(0)
        self._initial = self._state()
        self.form.changed.connect(self._edited)
        self.picker.settled.connect(self._matches_arrived)
        self.list.currentRowChanged.connect(lambda at: None if self._loading else self._show(at))
        self.picker.setFocus()
        tasks.Loader(self, self.notice.say).load(
            lambda _progress: outages.recent_causes(desk.register), self._offer_causes
        )

    def _offer_causes(self, causes: list[str]) -> None:
        completer = QCompleter(causes, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.form.editors["cause"].setCompleter(completer)

    def _start(self) -> int | None:
        try:
            start: int = forms.value(OUTAGE_FIELDS["start"], self.form.text("start"))
        except Refusal:
            return None
        return start

    def _state(self) -> object:
        return [(each.scope, dict(each.texts)) for each in self.stages], self.form.text("number")

    def has_unsaved_work(self) -> bool:
        return self._state() != self._initial

    def _show(self, at: int) -> None:
        self._loading = True
        self._at = at
        self.picker.choose(self.stages[at].scope)
        for name, text in self.stages[at].texts.items():
            self.form.set_text(name, text)
        self._loading = False
        self._edited()

    def _edited(self) -> None:
        if self._loading:
            return
        typed = self.stages[self._at]
        typed.scope = self.picker.scope()
        typed.texts = {each.name: self.form.text(each.name) for each in STAGE_FIELDS}
        for name in ("public_notice", "individual_notice"):
            self.form.show_field(name, typed.texts["planned"] == field_text.typed(OUTAGE_FIELDS["planned"], True))
        self._loading = True
        self.list.clear()
        self.list.addItems([each.caption for each in self.stages])
        self.list.setCurrentRow(self._at)
        self._loading = False
        for widget in (self._stages, self._remove):
            widget.setVisible(len(self.stages) > 1)
        self._foresee()

    def add_stage(self) -> None:
        self.stages.append(TypedStage(Scope(), self.stages[self._at].texts | {"end": ""}))
        self._show(len(self.stages) - 1)
        self.picker.setFocus()

    def _remove_stage(self) -> None:
        del self.stages[self._at]
        self._show(0)

    def _draft(self, stages: Sequence[Stage]) -> Outage:
        return replace(
            self.original or Outage("", ()), stages=tuple(stages), number=forms.value(_NUMBER, self.form.text("number"))
        )

    def _foresee(self) -> None:
        register = self.desk.register
        page = Page()
        try:
            draft = self._draft([each.parsed() for each in self.stages])
            if wrong := [problem for stage in draft.stages for problem in outages.problems(stage, register.clock())]:
                raise Refusal(wrong)
        except Refusal as refusal:
            self._cannot_foresee(refusal)
            return
        describe.add_stage(page, notices.verdict(draft.stages[self._at], register.clock()), register.clock())
        self.effects.present(page)

        def work(progress: Progress) -> Page:
            found = forecast.of_draft(register, draft, progress)
            over = forecast.points_over(register, found, describe.NAMED)
            return describe.add_effects(page, draft, found, over, register.clock())

        self._loader.load(work, self.effects.present)

    def _cannot_foresee(self, refusal: Refusal) -> None:
        self._loader.stop()
        fields = self.form.fields
        lines = (
            f"{fields[each.field].title}: {each.message}" if each.field in fields else str(each)
            for each in refusal.problems
        )
        self.effects.present(Page().text("\n".join(lines), Tone.MUTED))

    def _matches_arrived(self) -> None:
        """Enter came before the matches did. It saves only if they leave no doubt."""
        if self._save_when_found:
            self._save_when_found = False
            areas = [each for each in self.picker.found if not each.ppe and not each.circuit]
            if len(areas or self.picker.found) <= 1:
                self.submit()

    def submit(self) -> None:
        if self.picker.searching:
            self._save_when_found = True
            return
        self._edited()
        register = self.desk.register
        stages = []
        checked = self._at
        try:
            for at, typed in enumerate(self.stages):
                checked = at
                stages.append(self._valid_stage(typed))
            draft = self._draft(stages)
        except Refusal as refusal:
            if checked != self._at:
                self._show(checked)
            self._refused(refusal)
            return
        original = self.original
        reason = self.form.text("reason")
        save_reviewed(
            self,
            lambda review, _progress: outages.save(register, draft, original, reason, review),
            self._saved,
            self._refused,
        )

    def _valid_stage(self, typed: TypedStage) -> Stage:
        """A stage that is as it was stored is not checked again."""
        stage = typed.parsed()
        if stage != typed.stored and (wrong := outages.problems(stage, self.desk.register.clock())):
            raise Refusal(wrong)
        return stage

    def _saved(self, outage_id: int) -> None:
        self._loader.stop()
        self.accept()
        self.desk.done()
        self.desk.go("outages", outage_id)

    def _refused(self, refusal: Refusal) -> None:
        self.notice.say_lines(self.form.show_problems(refusal.problems))
        if isinstance(refusal, Conflict) and isinstance(current := refusal.current["outage"], Outage) and self.original:
            self._take_in_changes(self.original, current)

    def _take_in_changes(self, original: Outage, current: Outage) -> None:
        known = set(map(outages.facts_of, original.stages))
        changes = [stage_text(each) for each in current.stages if outages.facts_of(each) not in known]
        if current.cancelled:
            changes.append(_("cancelled"))
        if current.number != original.number and self.form.text("number") == original.number:
            self.form.set_text("number", current.number)
        self.stages = rebased(self.stages, current)
        self.original = current
        self._show(min(self._at, len(self.stages) - 1))
        self.notice.say(conflict_text(changes or [formats.UNKNOWN]))
