"""The dialog that saves a form."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple, TypeVar

from PySide6.QtWidgets import QRadioButton, QWidget

from desktop.widgets.basics import Label, button, card, column, restyle, row, scrolled
from desktop.widgets.dialog import REASON, Dialog
from desktop.widgets.form import TICKED, Form
from desktop.widgets.questions import busy
from models.errors import Conflict, Problem, Progress, Refusal
from models.inputs.fields import Field
from resources.i18n import N_, _
from services import forms
from services.register.register import Register

SINCE = Field("since", "", N_("From the day"), "day")


class ChangeChooser(QWidget):
    def __init__(self, suggested: date | None) -> None:
        super().__init__()
        self.changed = QRadioButton(_("It changed from a day"))
        self.changed.setChecked(True)
        self.wrong = QRadioButton(_("It was wrong"))
        self.form = Form([SINCE])
        self.form.fill({"since": suggested})
        self._meaning = Label("", "muted")
        self.form.limit_labels(0)
        choices = row(self.changed, self.form, self.wrong, None)
        choices.insertSpacing(2, 24)
        self.setLayout(column(choices, self.form.errors["since"], self._meaning))
        self.changed.toggled.connect(lambda _checked: self._explain())
        self._explain()

    def _explain(self) -> None:
        is_change = self.changed.isChecked()
        self.form.setEnabled(is_change)
        self.form.show_problems(())
        if is_change:
            self._meaning.setText(_("Events before that day keep the earlier values, even empty ones."))
        else:
            self._meaning.setText(_("This rewrites the past. Give the reason; you will first see whose amounts move."))

    def since(self) -> date | None:
        """None for a correction."""
        if self.wrong.isChecked():
            return None
        if not self.form.text("since").strip():
            raise Refusal(_("Give the day from which it holds, or choose “It was wrong”."), "since")
        return forms.day(self.form.text("since"), "since")

    def show_problems(self, problems: Iterable[Problem]) -> list[Problem]:
        """Gives back those that are not about the day."""
        return self.form.show_problems(problems)

    def reset(self) -> None:
        self.changed.setChecked(True)
        self.form.show_problems(())


Result = TypeVar("Result")
_WIDTHS = {1: 620, 2: 1080, 3: 1340}
"""By the number of columns."""


class FilledForm(NamedTuple):
    """What a form hands to the service that saves it."""

    texts: Mapping[str, str]
    original: Mapping[str, Any] | None
    reason: str
    progress: Progress
    since: date | None
    """The day from which the values hold; None if they correct the stored ones."""

    def is_ticked(self, name: str) -> bool:
        return self.texts[name] == TICKED


def conflict_text(changes: Sequence[str]) -> str:
    advice = _(
        "Someone else changed this record while you were editing. What you typed is kept; check it and save again."
    )
    return "\n".join((advice, *(f"• {change}" for change in changes)))


class FormDialog(Dialog):
    def __init__(
        self,
        parent: QWidget | None,
        *,
        title: str,
        groups: Sequence[Sequence[Field]],
        save: Callable[[FilledForm], Result],
        saved: Callable[[Result], object],
        register: Register | None = None,
        values: Mapping[str, Any] | None = None,
        original: Mapping[str, Any] | None = None,
        intro: str = "",
        action: str = "",
        ask_reason: bool = False,
        needs_reason: bool = False,
        chooser: ChangeChooser | None = None,
        stay_open: bool = False,
        enter_saves: bool = False,
        headings: Mapping[str, str] | None = None,
        custom: Mapping[str, QWidget] | None = None,
    ) -> None:
        """`groups` stand side by side. `original` is the record being changed; `values` fill the form.

        A record whose values have dates gets a `chooser`.
        One that leads to a preview should `stay_open`, so that going back loses nothing.
        """
        super().__init__(parent, title)
        self._save: Callable[[FilledForm], Any] = save
        self._saved: Callable[[Any], object] = saved
        self.original = original
        self.chooser = chooser
        self._stay_open = stay_open
        self.forms = [Form(fields, register, headings=headings, custom=custom) for fields in groups[:-1]]
        reason = replace(REASON, required=needs_reason) if groups[-1] else replace(REASON, required=True, lines=3)
        self.forms.append(Form((*groups[-1], reason), register, headings=headings, custom=custom))
        self.forms[-1].show_field("reason", ask_reason or needs_reason)
        if values is None:
            values = original or {}
        for form in self.forms:
            form.fill(values)
            if enter_saves:
                form.save_on_enter()
        self._initial = self.texts()
        self._lay_out(intro, action or _("Save"))
        self._focus_first_field(ask_reason=ask_reason)

    def _lay_out(self, intro: str, action: str) -> None:
        side_by_side = row(*((column(form, None), 1) for form in self.forms))
        side_by_side.setSpacing(28)
        self.body = column(side_by_side)
        self.body.setSpacing(12)
        if self.chooser:
            self.body.insertWidget(0, card(self.chooser))
        if intro:
            self.body.insertWidget(0, Label(intro, "muted"))
        self.save_button = button(action, self.submit, primary=True)
        self.save_button.setDefault(True)
        self.cancel_button = button(_("Cancel"), self.reject)
        self.buttons = row()
        area = scrolled(self.body)
        area.setMinimumHeight(30)
        width = _WIDTHS[len(self.forms)]
        self.arrange(area, self.buttons, None, self.save_button, self.cancel_button, width=width, height=0)
        self.grow_with(area)

    def _focus_first_field(self, *, ask_reason: bool) -> None:
        """The first that is required and still empty, or else the very first."""
        names = [name for form in self.forms for name in form.editors if name != "reason" or ask_reason]
        missing = [name for name in names if self.form_of(name).fields[name].required and not self._initial.get(name)]
        if candidates := missing or names:
            first = candidates[0]
            self.form_of(first).editors[first].setFocus()

    def texts(self) -> dict[str, str]:
        return {name: text for form in self.forms for name, text in form.texts().items()}

    def form_of(self, name: str) -> Form:
        return next(form for form in self.forms if name in form.fields)

    def editor(self, name: str) -> Any:
        return self.form_of(name).editors[name]

    def has_unsaved_work(self) -> bool:
        return self.texts() != self._initial

    def submit(self) -> None:
        texts = self.texts()
        original = self.original
        try:
            since = self.chooser.since() if self.chooser else None
        except Refusal as refusal:
            self.refused(refusal)
            return
        busy(
            self,
            lambda progress: self._save(FilledForm(texts, original, texts["reason"], progress, since)),
            self._finish,
            self.refused,
        )

    def _finish(self, result: object) -> None:
        if self._stay_open:
            for form in self.forms:
                form.show_problems([])
            self.notice.say("")
        else:
            self.accept()
        self._saved(result)

    def refused(self, refusal: Refusal) -> None:
        problems = self.chooser.show_problems(refusal.problems) if self.chooser else refusal.problems
        for form in reversed(self.forms):
            problems = form.show_problems(problems)
        self.notice.say_lines(problems)
        if isinstance(refusal, Conflict) and self.original is not None:
            changes = [change for form in self.forms for change in form.merge(self.original, refusal.current)]
            self.notice.say(conflict_text(changes))
            self.original = refusal.current


def ask_for_reason(
    parent: QWidget,
    *,
    title: str,
    intro: str,
    action: str,
    work: Callable[[FilledForm], Result],
    saved: Callable[[Result], object],
    destructive: bool = True,
) -> FormDialog:
    """The way out is "Go back": beside an action that cancels something, "Cancel" could mean either."""
    dialog = FormDialog(
        parent,
        title=title,
        groups=[()],
        save=work,
        saved=saved,
        intro=intro,
        action=action,
        ask_reason=True,
    )
    dialog.cancel_button.setText(_("Go back"))
    restyle(dialog.save_button, "destructive", destructive)
    dialog.open()
    return dialog
