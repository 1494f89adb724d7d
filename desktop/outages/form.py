"""The outage form. While it is filled in, it shows what the outage would do to the limits."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QListWidget, QWidget

from desktop import tasks
from desktop.desk import Desk, Section
from desktop.outages import describe
from desktop.widgets.basics import Label, button, column, panel, row, scrolled
from desktop.widgets.dialog import REASON, Dialog
from desktop.widgets.form import Form
from desktop.widgets.form_dialog import conflict_text
from desktop.widgets.page import Page, PageView
from desktop.widgets.place_inputs import ScopePicker, complete
from desktop.widgets.questions import busy
from desktop.widgets.time_inputs import TimeEdit
from models.errors import Conflict, Progress, Refusal
from models.inputs.datasets import DATASETS
from models.inputs.fields import Field
from models.rules.records import Outage, Scope, Stage
from presentation import field_text, formats, labels
from presentation.colours import Tone
from presentation.tables.history_tables import stage_text
from resources.i18n import N_, _
from services import forms
from services.forms import Leaning
from services.recording import notices, outages
from services.settlement import forecast

OUTAGE_FIELDS = DATASETS["outages"].by_name

_NOTICE_HINT = N_("a day, or “none”")

STAGE_FIELDS = (
    OUTAGE_FIELDS["start"],
    OUTAGE_FIELDS["end"],
    OUTAGE_FIELDS["expected_end"],
    replace(OUTAGE_FIELDS["planned"], required=False, default=False),
    OUTAGE_FIELDS["plan_start"],
    OUTAGE_FIELDS["plan_end"],
    replace(OUTAGE_FIELDS["public_notice"], label=N_("Public notice"), hint=_NOTICE_HINT),
    replace(OUTAGE_FIELDS["individual_notice"], label=N_("Individual notice"), hint=_NOTICE_HINT),
    replace(OUTAGE_FIELDS["cause"], hint=N_("printed in notices and posters, so name no one")),
    OUTAGE_FIELDS["exclusion"],
)


@dataclass
class TypedStage:
    """A stage as it stands in the form, understood or not."""

    scope: Scope
    texts: dict[str, str]
    stored: Stage | None = None

    @classmethod
    def of(cls, stage: Stage) -> "TypedStage":
        return cls(
            stage.scope,
            {field.name: field_text.typed(field, getattr(stage, field.name)) for field in STAGE_FIELDS},
            stage,
        )

    def caption(self, *, with_letters: bool) -> str:
        area = labels.scope(self.scope) if any(self.scope) else "…"
        if with_letters and (told := self.texts["individual_notice"]):
            area += f" ({_('letters: {day}', day=told)})"
        return f"{area}\n{self.texts['start']} – {self.texts['end'] or _('no end yet')}"

    @property
    def stored_texts(self) -> dict[str, str]:
        return TypedStage.of(self.stored).texts if self.stored else {}

    def shares_with(self, other: "TypedStage") -> list[str]:
        """The fields that it had in common with a stage that began with it, as after a restoration in stages."""
        mine, theirs = self.stored_texts, other.stored_texts
        if other is self or not (self.stored and other.stored) or mine["start"] != theirs["start"]:
            return []
        kept_fields = ("individual_notice",) if self.stored.by_plan else ("individual_notice", "end")
        return [name for name in mine if name not in kept_fields and mine[name] == theirs[name]]

    def is_twin_of(self, other: "TypedStage") -> bool:
        """One piece of planned work is several stages where only some customers got a letter."""
        mine, theirs = self.stored, other.stored
        return bool(mine and theirs and mine.by_plan and (mine.scope, mine.start) == (theirs.scope, theirs.start))

    def parsed(self) -> Stage:
        values = forms.parse(STAGE_FIELDS, self.texts)
        if not values["planned"]:
            values |= {"public_notice": None, "individual_notice": None}
        base = self.stored or Stage(start=0, end=None, planned=False)
        return base._replace(scope=self.scope, **values)


def rebased(typed: Sequence[TypedStage], current: Outage) -> list[TypedStage]:
    """This user's edits, laid over the stages as they are stored now."""
    theirs = [TypedStage.of(stage) for stage in current.stages]
    for mine in typed:
        base = TypedStage.of(mine.stored) if mine.stored else None
        if mine == base:
            continue
        if base and (match := _counterpart(base, theirs)):
            match.scope = mine.scope
            match.texts |= {name: text for name, text in mine.texts.items() if text != base.texts[name]}
        else:
            theirs.append(replace(mine, stored=None))
    return theirs


def _counterpart(base: TypedStage, others: Sequence[TypedStage]) -> TypedStage | None:
    """A stored stage of the same area, with the same start if there is one."""
    same_area = [stage for stage in others if stage.stored and stage.stored.scope == base.scope]
    same_start = [stage for stage in same_area if stage.texts["start"] == base.texts["start"]]
    return next(iter(same_start or same_area), None)


_SCOPE = Field("scope", "", N_("Area"), required=True)
_NUMBER = replace(OUTAGE_FIELDS["number"], hint=N_("empty: the next one"))
_PLANNED = field_text.typed(OUTAGE_FIELDS["planned"], True)


class OutageDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        desk: Desk,
        original: Outage | None = None,
        *,
        planned: bool = False,
        scope: Scope | None = None,
        start: int | None = None,
        end: int | None = None,
    ) -> None:
        super().__init__(parent, _("Outage {number}", number=original.number) if original else _("New outage"))
        self.desk = desk
        self.original = original
        clock = desk.register.clock
        self._loading = True
        self.stages: list[TypedStage] = []
        self._at = 0
        self._save_when_found = False
        self._loader = tasks.Loader(self, self._cannot_foresee)
        self.picker = ScopePicker(desk.register, self.notice.say)
        end_edit = TimeEdit("end", clock, self._start)
        end_edit.edit.setPlaceholderText(_("14:30 or 4 h; empty while it lasts"))
        self.form = Form(
            (_SCOPE, *STAGE_FIELDS, _NUMBER, REASON), desk.register, custom={"scope": self.picker, "end": end_edit}
        )
        self.form.save_on_enter()
        self.form.editors["expected_end"].look_ahead()
        self.together = QCheckBox(_("Change the stages that began with it too"))
        self.together.setChecked(True)
        self.together.toggled.connect(lambda _checked: self._share_edits(self.stages[self._at].texts))
        self.form.show_field("reason", original is not None)
        self.form.set_text("number", original.number if original else "")
        if original and not original.number:  # Its file finds it by place and time only while it has none.
            self.form.editors["number"].setPlaceholderText(_("empty: it stays without one"))
        self.effects = PageView(_("Effects"))
        self.list = QListWidget()
        self.list.setObjectName("stages")
        self.list.setAccessibleName(_("Stages"))
        self.list.setMaximumHeight(132)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._stages = panel(column(Label(_("Stages"), "muted"), self.list, self.together))
        self._remove = button(_("Remove the stage"), self._remove_stage)
        self.save_button = button(_("Save"), self.submit, primary=True)
        self.save_button.setDefault(True)
        fields = scrolled(column(self.form, None))
        body = row((fields, 7), (column(self._stages, (self.effects, 1)), 5))
        body.setSpacing(16)
        self.arrange(
            body,
            button(_("Add a stage"), self.add_stage),
            self._remove,
            None,
            Label(_("Enter picks the place; in the other fields it saves."), "muted", wrap=False),
            self.save_button,
            button(_("Cancel"), self.reject),
            width=1080,
            height=560,
        )
        self.grow_with(fields)
        if original:
            self.stages = [TypedStage.of(stage) for stage in original.stages]
        else:
            blank = Stage(start=start or formats.to_minute(clock()), end=end, planned=planned, scope=scope or Scope())
            self.stages = [replace(TypedStage.of(blank), stored=None)]
        if planned:
            self.stages[0].texts["start"] = ""
        self._show(0)
        self._initial = self._state()
        self.form.changed.connect(self._edited)
        self.picker.settled.connect(self._matches_arrived)
        self.picker.picked.connect(self._place_picked)
        self.list.currentRowChanged.connect(lambda at: None if self._loading else self._show(at))
        self.picker.setFocus()
        tasks.Loader(self, self.notice.say).load(
            lambda _progress: outages.known_causes(desk.register),
            lambda causes: complete(self.form.editors["cause"], causes),
        )

    def _start(self) -> int | None:
        try:
            start: int = forms.value(OUTAGE_FIELDS["start"], self.form.text("start"))
        except Refusal:
            return None
        return start

    def _state(self) -> object:
        return [(stage.scope, dict(stage.texts)) for stage in self.stages], self.form.text("number")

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

    def _set_leanings(self, typed: TypedStage) -> None:
        """A new fault's start lies behind and a new plan's ahead. An open outage ends lately."""
        start, end = self.form.editors["start"], self.form.editors["end"]
        start.keeps_day = end.keeps_day = typed.stored is not None
        start.leaning = Leaning.FUTURE if self.form.text("planned") == _PLANNED else Leaning.PAST
        end.leaning = Leaning.PAST if typed.stored and not typed.stored.by_plan else Leaning.TODAY
        for typed_time in (start, end):
            typed_time.explain()

    def _keep_planned_length(self, typed: TypedStage) -> None:
        """Moving a plan's start moves its end, until the user types one."""
        stored, start, end = typed.stored, self._start(), self.form.editors["end"]
        is_moved = self.form.text("start") != typed.texts["start"]
        if stored and stored.by_plan and stored.end and start and is_moved and not end.edit.isModified():
            self._loading = True
            end.setText(formats.moment(start + stored.end - stored.start))
            self._loading = False

    def _share_edits(self, names: Collection[str]) -> None:
        typed = self.stages[self._at]
        for other in self.stages:
            source = typed.texts if self.together.isChecked() else other.stored_texts
            other.texts |= {name: source[name] for name in typed.shares_with(other) if name in names}
            if other is not typed and other.stored and typed.is_twin_of(other):
                other.scope = typed.scope if self.together.isChecked() else other.stored.scope
        self._list_stages()

    def _folded_with(self, typed: TypedStage) -> list[int]:
        """The places of its twins and itself. While they change together, they are shown as one."""
        is_folded = self.together.isChecked()
        return [
            at
            for at, other in enumerate(self.stages)
            if other is typed or (is_folded and typed.is_twin_of(other) and typed.texts["end"] == other.texts["end"])
        ]

    def _list_stages(self) -> None:
        self._loading = True
        self.list.clear()
        for at, stage in enumerate(self.stages):
            folded = self._folded_with(stage)
            self.list.addItem(stage.caption(with_letters=len(folded) == 1))
            self.list.setRowHidden(at, at != (self._at if self._at in folded else folded[0]))
        self.list.setCurrentRow(self._at)
        self._loading = False
        typed = self.stages[self._at]
        folded = self._folded_with(typed)
        self._stages.setVisible(len(self.stages) > 1)
        self._remove.setVisible(len(self.stages) > len(folded))
        self.together.setVisible(any(map(typed.shares_with, self.stages)))
        self.form.show_field("individual_notice", typed.texts["planned"] == _PLANNED and len(folded) == 1)

    def _show_fitting_fields(self, typed: TypedStage) -> None:
        is_planned = typed.texts["planned"] == _PLANNED
        has_begun = typed.stored is not None and not typed.stored.by_plan
        self.form.show_field("public_notice", is_planned)
        for name in ("plan_start", "plan_end"):
            self.form.show_field(name, is_planned and has_begun)
        self.form.show_field("expected_end", not typed.texts["end"] and (has_begun or not is_planned))

    def _edited(self) -> None:
        if self._loading:
            return
        typed = self.stages[self._at]
        self._set_leanings(typed)
        self._keep_planned_length(typed)
        before = typed.texts
        typed.scope = self.picker.scope()
        typed.texts = {field.name: self.form.text(field.name) for field in STAGE_FIELDS}
        self._share_edits([name for name, text in typed.texts.items() if text != before[name]])
        self._show_fitting_fields(typed)
        self._foresee()

    def add_stage(self) -> None:
        self.stages.append(TypedStage(Scope(), self.stages[self._at].texts | {"end": ""}))
        self._show(len(self.stages) - 1)
        self.picker.setFocus()

    def _remove_stage(self) -> None:
        for at in reversed(self._folded_with(self.stages[self._at])):
            del self.stages[at]
        self._show(0)

    def _draft(self, stages: Sequence[Stage]) -> Outage:
        number = forms.value(_NUMBER, self.form.text("number"))
        draft = replace(self.original or Outage("", ()), stages=tuple(stages), number=number)
        return outages.prepared(draft, self.original, self.desk.register.clock())

    def _foresee(self) -> None:
        register = self.desk.register
        page = Page()
        try:
            draft = self._draft([stage.parsed() for stage in self.stages])
        except Refusal as refusal:
            self._cannot_foresee(refusal)
            return
        if wrong := [problem for stage in draft.stages for problem in outages.problems(stage, register.clock())]:
            self._loader.stop()
            self.effects.present(page.text("\n".join(problem.message for problem in wrong), Tone.BAD))
            return
        verdict = notices.verdict(draft.stages[self._at], register.clock())
        describe.add_stage(page, verdict, register.clock(), one_of_several=len(draft.stages) > 1)
        self.effects.present(page)

        def work(progress: Progress) -> Page:
            effects = forecast.of_draft(register, draft, progress)
            over = forecast.points_over(register, effects, describe.NAMED)
            return describe.add_effects(page, draft, effects, over, register.clock())

        self._loader.load(work, self.effects.present)

    def _cannot_foresee(self, refusal: Refusal) -> None:
        self._loader.stop()
        fields = self.form.fields
        if not (any(self.picker.scope()) and self.form.text("start")):
            self.effects.present(Page().text(_("Give the area and the start to see who is affected."), Tone.MUTED))
            return
        lines = (
            f"{fields[problem.field].title}: {problem.message}" if problem.field in fields else str(problem)
            for problem in refusal.problems
        )
        self.effects.present(Page().text("\n".join(lines), Tone.MUTED))

    def _matches_arrived(self) -> None:
        """Enter came before the matches did."""
        if self._save_when_found:
            self._save_when_found = False
            self.submit()

    def _refuse_doubtful_place(self) -> bool:
        if is_doubtful := bool(self.picker.found) and not any(self.picker.scope()):
            self._refused(Refusal(_("Several places match. Choose one with ↓, or type more."), "scope"))
        return is_doubtful

    def _place_picked(self) -> None:
        if self.picker.searching or not self._refuse_doubtful_place():
            start = self.form.editors["start"].edit
            start.setFocus()
            start.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.isAutoRepeat():  # An Enter that is held must not go on to save.
            super().keyPressEvent(event)

    def submit(self) -> None:
        if self.picker.searching:
            self._save_when_found = True
            return
        if self._refuse_doubtful_place():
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
        busy(self, lambda _progress: outages.save(register, draft, original, reason), self._saved, self._refused)

    def _valid_stage(self, typed: TypedStage) -> Stage:
        """A stage that is as it was stored is not checked again."""
        stage = typed.parsed()
        if stage != typed.stored and (
            wrong := outages.problems(self._draft([stage]).stages[0], self.desk.register.clock())
        ):
            raise Refusal(wrong)
        return stage

    def _saved(self, outage_id: int) -> None:
        self._loader.stop()
        self.accept()
        self.desk.done()
        self.desk.go(Section.OUTAGES, outage_id)

    def _refused(self, refusal: Refusal) -> None:
        self.notice.say_lines(self.form.show_problems(refusal.problems))
        if isinstance(refusal, Conflict) and isinstance(current := refusal.current["outage"], Outage) and self.original:
            self._take_in_changes(self.original, current)

    def _take_in_changes(self, original: Outage, current: Outage) -> None:
        known = set(map(outages.facts_of, original.stages))
        changes = [stage_text(stage) for stage in current.stages if outages.facts_of(stage) not in known]
        if current.cancelled:
            changes.append(_("cancelled"))
        if current.number != original.number and self.form.text("number") == original.number:
            self.form.set_text("number", current.number)
        self.stages = rebased(self.stages, current)
        self.original = current
        self._show(min(self._at, len(self.stages) - 1))
        self.notice.say(conflict_text(changes or [formats.UNKNOWN]))
