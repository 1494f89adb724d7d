import os
import subprocess
import sys
from pathlib import Path

import pytest

from models.document_types import DocumentType
from models.rules.codes import OUTAGE_BASES
from models.searching import Query
from presentation import labels
from services.demo import building as demo
from services.documents import archive
from services.register import preferences
from services.settlement import settling
from tests.helpers import FIRM, HOME, Clock

ROOT = Path(__file__).parents[2]


def python(*words, **environment):
    return subprocess.run(
        [sys.executable, *map(str, words)], cwd=ROOT, env=os.environ | environment, capture_output=True, check=True
    ).stdout


@pytest.mark.heavy
def test_the_computers_time_zone_and_language_are_irrelevant(tmp_path):
    outputs = set()
    for index, (zone, language) in enumerate(
        (("UTC", "en"), ("Pacific/Kiritimati", "pl"), ("America/Los_Angeles", "en"))
    ):
        start = ("-m", "bonifikata", "--db", tmp_path / f"{index}.sqlite")
        python(*start, "import", "all", ROOT / "tests/cases/outage-08-clock-change", TZ=zone)
        outputs.add(python(*start, "settle", "--year", 2025, "--json", TZ=zone, LANGUAGE=language))
    assert len(outputs) == 1 and b'"161.50"' in outputs.pop()


@pytest.mark.heavy
def test_commands_do_not_import_qt(tmp_path):
    script = "import sys, bonifikata; bonifikata.main(sys.argv[1:]); print('PySide6' in sys.modules)"
    assert python("-c", script, "demo", "--out", tmp_path).split()[-1] == b"False"
    assert len(list(tmp_path.glob("BON-*.pdf"))) > 20


@pytest.mark.parametrize(
    "now", ["2026-12-20 01:00", "2027-01-02 08:00", "2027-03-28 04:00", "2028-10-29 12:00", "2031-05-05 23:59"]
)
@pytest.mark.heavy
def test_the_demo_shows_every_kind_on_any_day(tmp_path, now):
    with demo.build(tmp_path, Clock(now)) as register:
        found = settling.settle(register, None)
        assert {each.status for each in found} == set(labels.STATUSES)
        assert {each.basis for each in found} >= {
            *OUTAGE_BASES[:2],
            "voltage",
            "quality",
            *(f"service_{number}" for number in range(1, 14)),
        }
        assert {each.document_type for each in archive.search(register, Query()).items} == set(DocumentType)


@pytest.mark.parametrize(
    ("words", "status"),
    [
        (["settle"], 2),
        (["settle", "--year", "2025", "--as-of", "soon"], 2),
        (["import", "things", "a.csv"], 2),
        (["summary", "--year", "2025", "--months", "13"], 2),
        (["settle", "--year", "2025", "--ppe", "123"], 1),
        (["import", "points", "absent.csv"], 1),
        (["import", "all", "absent"], 1),
        (["summary", "--year", "2025", "--out", "a.doc"], 1),
        (["summary", "--year", "2025", "--station", "none"], 1),
        (["restore", "absent.sqlite"], 1),
        (["consumption", "--ppe", HOME, "--from", "2025-03-30 02:30", "--to", "2025-04-01"], 1),
        (["server", "setup"], 1),
    ],
)
def test_exit_status(local, command, words, status):
    ran = command("--db", local.register.name, *words)
    assert (ran.status, ran.out) == (status, "") and ran.err and "unexpected" not in ran.err


def test_readable_output(local, command, monkeypatch):
    local.outage(FIRM)
    monkeypatch.setenv("BONIFIKATA_DB", local.register.name)
    monkeypatch.chdir(local.folder)
    for words, part in (
        (["interruptions", "--year", 2025], "catastrophic"),
        (["settle", "--year", 2025, "--ppe", FIRM], "× 5 ×"),
        (["summary", "--year", 2025, "--months", "4-6", "--line", "L1"], "600.00"),
        (["letters", "issue", "--year", 2025, "--out", "out"], "15.00"),
        (["letters", "save", "--out", "mail", "--eml"], ".eml"),
        (["handover", "--out", "billing.xlsx"], "CK0506"),
        (["close-year", "--year", 2025], "closed"),
        (["export", "all", "out"], "outages.csv"),
        (["import", "outages", "out/outages.csv", "--dry-run", "--map", "Przyczyna="], "Already stored: 1"),
        (["imports", "list"], "Tariffs"),
        (["backup", "copy.sqlite"], "copy.sqlite"),
        (["restore", "copy.sqlite"], "Restored"),
        (["--language", "pl", "check"], "w porządku"),
    ):
        assert part in command(*words).out, words


def test_an_unexpected_error_goes_to_the_log(local, command, monkeypatch):
    monkeypatch.setattr(settling, "settle", lambda *_arguments: 1 / 0)
    ran = command("--db", local.register.name, "settle", "--year", 2025)
    assert ran.status == 1 and "Traceback" not in ran.err
    assert "ZeroDivisionError" in (preferences.home() / "bonifikata.log").read_text("utf-8")
