import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from cli.file_flags import with_flags
from desktop.importing.question_pane import Picker
from models.errors import Problem
from models.inputs.file_questions import QUESTIONS
from scripts import translations
from tests.desktop.test_importing import importing, pick

LOG = "Rodzaj;Stacja;Rozpoczęcie;Koniec\nawaria;Huta;2025-06-{0} 08:00;2025-06-{0} 10:00"
WORDS = [key for key, one in QUESTIONS.items() if one.choices and one.is_remembered and "outages" in one.kinds]


@pytest.mark.parametrize("key", [key for key in WORDS if key != "counts"])
def test_a_question_reaches_the_command_the_wizard_and_the_remembered_answers(clerk, local, command, key):
    question = QUESTIONS[key]
    (first, label), (second, _label), *_rest = question.choices.items()
    assert question.flag in with_flags(Problem("?", question=key)).message

    def remembered(day, *flags):
        words = ("import", "outages", local.file(LOG.format(day)), "--json", *flags)
        return json.loads(command("--db", local.register.database.path, *words).out)["files"][0]["remembered"]

    importing(clerk, local.file(LOG.format(10)))
    pick(clerk, clerk.top.side.unasked.findChildren(Picker)[-1], question.label).press(label).save("Import all rows")
    assert f"{question.label}: {label}" in importing(clerk, local.file(LOG.format(11))).text()
    clerk.press("Close")
    assert remembered(11) == {key: first}
    assert remembered(12, question.flag, second) == {}
    assert remembered(13) == {key: second}


@pytest.mark.heavy
def test_so_does_one_that_is_added_in_one_place():
    arguments = ["-q", "-p", "tests.desktop.one_more_question", "-k", "reaches and shift", __file__]
    root = Path(__file__).parents[2]
    ran = subprocess.run(
        [sys.executable, "-m", "pytest", *arguments], capture_output=True, encoding="utf-8", check=False, cwd=root
    )
    assert "1 passed" in ran.stdout, ran.stdout


@pytest.mark.parametrize(
    ("problem", "flags"),
    [
        (Problem("?", column="X", question="mapping"), '--map "X=COLUMN", --map "X="'),
        (Problem("?", "planned", question="mapping"), "--map HEADER=COLUMN, --set COLUMN=VALUE"),
        (Problem("?", column="Stan", choices=("ok",), question="counts"), '--counts "Stan:ok=yes|no"'),
        (Problem("?", value="szkic", question="harmless"), '--ignore "szkic"'),
        (Problem("?", value="luty", question="sheet"), '--sheet "luty", --skip-sheet "luty"'),
        (Problem("?", question="tariff"), "--groups-from-tariff"),
        (Problem("?", question="since"), "--from DAY, --replace REASON"),
    ],
)
def test_a_command_names_the_flags_that_answer_a_problem(problem, flags):
    assert with_flags(problem).message == f"? ({flags})"


def test_no_message_adds_a_questions_flag_itself():
    flags = "|".join(question.flag for question in QUESTIONS.values())
    assert [
        message for message in translations.messages() if re.search(rf"\((?:{flags}|--replace)\b", str(message))
    ] == []
