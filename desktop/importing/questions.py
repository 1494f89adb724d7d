"""The import wizard's form: what the user means by a file, and how it is to be read."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from desktop.widgets.dialog import REASON
from desktop.widgets.form import TICKED
from models.errors import Refusal
from models.inputs import file_questions
from models.inputs.fields import YES_NO, Choice, Field
from models.inputs.shared_fields import PPE
from resources.i18n import N_, _
from services import forms
from services.transfer.imports.job import Intent
from services.transfer.imports.run import Options


def _question(name: str) -> Field:
    label, words = file_questions.QUESTIONS[name].label, file_questions.QUESTIONS[name].choices
    choices = [Choice("", "", N_("from the file")), *(Choice(word, word, text) for word, text in words.items())]
    return Field(name, "", label, "choice", choices=tuple(choices))


QUESTIONS = (
    Field("since", "", N_("Changed from the day"), "day"),
    Field("replace", "", N_("It was wrong: replace what is stored"), "choice", choices=YES_NO),
    REASON,
    Field("covers_first", "", N_("The whole log from"), "day", hint=N_("optional")),
    Field("covers_last", "", N_("The whole log to"), "day", hint=N_("outages that it lacks are cancelled")),
    Field("join_outages", "", N_("Join the area's past outages"), "choice", choices=YES_NO),
    replace(PPE, required=False, label=N_("PPE, if the file has none")),
    *map(_question, ("stamps", "values", "days", "decimal", "encoding")),
    Field("sheet", "", N_("Sheet"), hint=N_("empty: all that fit")),
)

FOR_READINGS = ("ppe", "stamps", "values", "days")
"""The questions that only files of readings are asked."""
SELDOM_NEEDED = ("stamps", "values", "days", "decimal", "encoding", "sheet")
"""Out of sight until a file raises them or the user looks for them."""


def import_options(answers: Mapping[str, str], dataset: str) -> Options:
    names = ["sheet", "encoding", "decimal"]
    if dataset == "consumption":
        names += FOR_READINGS
    given: dict[str, Any] = {name: answers[name] for name in names}
    return Options(**given)


_DATED = ("points", "prices", "tariffs", "profiles", "settings", "all")


_COVERS = ("covers_first", "covers_last")


def applies(name: str, dataset: str, answers: Mapping[str, str]) -> bool:
    """Whether a question is put for this kind of file."""
    if name in FOR_READINGS:
        return dataset == "consumption"
    if name == "since":
        return dataset in _DATED and (answers["replace"] != TICKED or dataset == "all")
    if name in _COVERS:
        return dataset == "outages" and answers["replace"] == TICKED
    return name != "join_outages" or dataset == "points"


def prompt(name: str) -> str:
    """Why a question must be answered."""
    if name == "since":
        return _("The file differs from what is stored. Give the day on which it changed, or tick that it was wrong.")
    if name == "replace":
        return _("The file differs from what is stored. To correct that, tick this and give the reason.")
    return _("The file needs this answer.")


def import_intent(answers: Mapping[str, str], dataset: str) -> Intent:
    given = {name: text for name, text in answers.items() if applies(name, dataset, answers)}
    days = forms.parse([each for each in QUESTIONS if each.type == "day"], given)
    first, last = (days[name] for name in _COVERS)
    if (first is None) != (last is None):
        raise Refusal(_("Give both days, or neither."), "covers_last" if first else "covers_first")
    return Intent(
        replace=answers["reason"] if answers["replace"] == TICKED else None,
        since=days["since"],
        covers=(first, last) if first else None,
        join_outages=given.get("join_outages") == TICKED,
        reason=answers["reason"],
    )
