import pytest

from services.documents import handover, hub_messages
from tests.helpers import FIRM
from tests.services.documents import hub
from tests.services.helpers import issue


@pytest.fixture
def run(local, command):
    hub.give_eic(local)
    local.outage(FIRM)
    issue(local)
    return lambda *words: command("--db", local.register.name, "handover", *words)


def test_the_flags_schemas_go_before_this_computers(local, run):
    words = ("--by-seller", local.folder / "out", "--format", "xml")
    strict = hub.schemas(local, most=1).rename(local.folder / "strict")
    hub_messages.choose_schemas_folder(strict)
    assert "schema rejects" in run(*words).err
    assert "Sprzedawca B" in run(*words, "--schemas", hub.schemas(local)).out
    assert [each.name for each in (local.folder / "out").iterdir()] == ["bonifikaty 1 Sprzedawca B.xml"]


@pytest.mark.parametrize(
    "words",
    [
        "",
        "--out a.csv --by-seller a",
        "--again 1 --by-seller a",
        "--out a.csv --format xml",
        "--out a.csv --schemas a",
        "--out a.txt",
    ],
)
def test_flags_that_contradict_each_other_mark_nothing(local, run, words, monkeypatch):
    monkeypatch.chdir(local.folder)
    assert run(*words.split()).status != 0 and handover.past(local.register) == []
