"""The dialog that saves a form."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.widgets.basics import Label, button, column, row, scrolled
from desktop.widgets.dialog import REASON, Dialog
from desktop.widgets.form import Form
from models.errors import Conflict, Progress, Refusal
from models.inputs.fields import Field
from resources.i18n import _
from services.register.register import Register

Result = TypeVar("Result")


class Entry(NamedTuple):
    """What a form hands to the service that saves it."""

    texts: Mapping[str, str]
    original: Mapping[str, Any] | None
    reason: str
    progress: Progress


def conflict_text(changes: Sequence[str]) -> str:
    advice = _(
        "Someone else changed this record while you were editing. What you typed is kept; check it and save again."
    )
    return "\n".join((advice, *(f"• {each}" for each in changes)))


class FormDialog(Dialog):
    def __init__(
        self,
        parent: QWidget | None,
        *,
        title: str,
        groups: Sequence[Sequence[Field]],
        save: Callable[[Entry], Result],
        saved: Callable[[Result], object],
        register: Register | None = None,
        values: Mapping[str, Any] | None = None,
        original: Mapping[str, Any] | None = None,
        intro: str = "",
        action: str = "",
        ask_reason: bool = False,
    ) -> None:
        """`groups` stand side by side. `original` is the record being changed; `values` fill the form."""
        super().__init__(parent, title)
        self._save, self._saved, self.original = save, saved, original
        self.forms = [Form((*fields, REASON) if fields is groups[-1] else fields, register) for fields in groups]
        self.forms[-1].show_field("reason", ask_reason)
        for form in self.forms:
            form.fill((original or {}) if values is None else values)
        self._initial = self.texts()
        side_by_side = row(*((column(form, None), 1) for form in self.forms))
        side_by_side.setSpacing(20)
        self.body = column(Label(intro, "muted") if intro else row(), side_by_side, margin=2)
        self.save_button = button(action or _("Save"), self.submit, primary=True)
        self.save_button.setDefault(True)
        self.buttons = row()
        width = 560 if len(groups) == 1 else 960
        area = scrolled(self.body)
        self.arrange(
            area,
            self.buttons,
            None,
            self.save_button,
            button(_("Cancel"), self.reject),
            width=width,
            height=max(self.body.totalHeightForWidth(width - 30), side_by_side.sizeHint().height()) + 120,
        )
        editors = [
            (name, editor)
            for form in self.forms
            for name, editor in form.editors.items()
            if name != "reason" or ask_reason
        ]
        if editors:
            next(
                (
                    editor
                    for name, editor in editors
                    if self.form_of(name).fields[name].required and not self._initial.get(name)
                ),
                editors[0][1],
            ).setFocus()

    def texts(self) -> dict[str, str]:
        return {name: text for form in self.forms for name, text in form.texts().items()}

    def form_of(self, name: str) -> Form:
        return next(form for form in self.forms if name in form.fields)

    def has_unsaved_work(self) -> bool:
        return self.texts() != self._initial

    def submit(self) -> None:
        texts, original = self.texts(), self.original
        tasks.busy(
            self,
            lambda progress: self._save(Entry(texts, original, texts["reason"], progress)),
            self._finish,
            self.refused,
        )

    def _finish(self, result: Any) -> None:
        self.accept()
        self._saved(result)

    def refused(self, refusal: Refusal) -> None:
        problems = refusal.problems
        for form in reversed(self.forms):
            problems = form.show_problems(problems)
        self.notice.say("\n".join(map(str, problems)))
        if isinstance(refusal, Conflict) and self.original is not None:
            self.notice.say(
                conflict_text([change for form in self.forms for change in form.merge(self.original, refusal.current)])
            )
            self.original = refusal.current


def ask_for_reason(
    parent: QWidget,
    *,
    title: str,
    intro: str,
    action: str,
    work: Callable[[str], Result],
    saved: Callable[[Result], object],
) -> FormDialog:
    dialog = FormDialog(
        parent,
        title=title,
        groups=[()],
        save=lambda entry: work(entry.reason),
        saved=saved,
        intro=intro,
        action=action,
        ask_reason=True,
    )
    dialog.open()
    return dialog
