"""The import wizard's form: whose the file is, and what the user means by one that meets stored values."""

from collections.abc import Sequence
from dataclasses import replace

from desktop.widgets.dialog import REASON
from desktop.widgets.form import TICKED, Form
from models.errors import Problem, Refusal
from models.inputs.fields import YES_NO, Field
from models.inputs.file_questions import QUESTIONS
from models.inputs.shared_fields import PPE
from resources.i18n import N_, _
from services import forms
from services.register.register import Register
from services.transfer.imports.job import Intent

_FIELDS = (
    replace(PPE, required=False, label=QUESTIONS["ppe"].label),
    Field("since", "", N_("Changed from the day"), "day"),
    Field("replace", "", N_("It was wrong: replace what is stored"), "choice", choices=YES_NO),
    REASON,
    Field("covers_first", "", N_("The whole log from"), "day", hint=N_("optional")),
    Field("covers_last", "", N_("The whole log to"), "day", hint=N_("outages that it lacks are cancelled")),
    Field("join_outages", "", N_("Join the area's past outages"), "choice", choices=YES_NO),
)
_PROMPTS = {
    "since": N_("The file differs from what is stored. Give the day on which it changed, or tick that it was wrong."),
    "replace": N_("The file differs from what is stored. To correct that, tick this and give the reason."),
}
_DATED = ("points", "prices", "tariffs", "profiles", "settings", "all")
_WIDEST_LABEL = 110


class IntentForm(Form):
    def __init__(self, register: Register) -> None:
        super().__init__(_FIELDS, register, headings={"ppe": _("Import options")})
        self._dataset = ""
        self.limit_labels(_WIDEST_LABEL)
        self.changed.connect(self._show_fitting_fields)

    def present(self, dataset: str, problems: Sequence[Problem] = ()) -> None:
        asked = {problem.question: problem.message for problem in problems if problem.question in self.fields}
        self._dataset = dataset
        self.show_problems((Problem(_(_PROMPTS.get(name, text)), name) for name, text in asked.items()), focus=False)
        self._show_fitting_fields()

    def fitting(self) -> dict[str, str]:
        """The texts of the fields that this kind of file has."""
        dataset, replaces = self._dataset, self.text("replace") == TICKED
        fits = {
            "ppe": dataset in QUESTIONS["ppe"].kinds,
            "since": dataset in _DATED and (not replaces or dataset == "all"),
            "covers_first": dataset == "outages" and replaces,
            "covers_last": dataset == "outages" and replaces,
            "join_outages": dataset == "points",
        }
        return {name: text for name, text in self.texts().items() if fits.get(name, True)}

    def _show_fitting_fields(self) -> None:
        fitting = self.fitting()
        for name in self.fields:
            self.show_field(name, name in fitting)


def intent(texts: dict[str, str]) -> Intent:
    days = forms.parse([field for field in _FIELDS if field.type == "day"], texts)
    first, last = days["covers_first"], days["covers_last"]
    if (first is None) != (last is None):
        raise Refusal(_("Give both days, or neither."), "covers_last" if first else "covers_first")
    return Intent(
        replace=texts["reason"] if texts["replace"] == TICKED else None,
        since=days["since"],
        covers=(first, last) if first else None,
        join_outages=texts.get("join_outages") == TICKED,
        reason=texts["reason"],
    )
