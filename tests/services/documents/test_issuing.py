import json
import subprocess
import sys

from services.register import backups
from tests.helpers import FIRM, at, ppe
from tests.services.helpers import ROOT, issue, many_due


def test_numbers_start_again_each_year(office):
    for start, end, now in (
        ("2025-06-10 08:00", "2025-06-11 14:00", "2025-12-31 23:00"),
        ("2025-08-10 08:00", "2025-08-11 14:00", "2026-01-01 00:30"),
    ):
        office.clock.now = at(now)
        office.outage(FIRM, start, end)
        assert [each.number for each in issue(office)] == [f"BON/{now[:4]}/00001"]


def test_eight_processes_issuing_at_once_give_one_gapless_sequence(office, location):
    many_due(office, 12)
    base = [
        sys.executable,
        "-m",
        "bonifikata",
        "--db",
        location,
        "letters",
        "issue",
        "--year",
        "2025",
        "--as-of",
        "2025-07-01",
        "--json",
        "--out",
        str(office.folder / "out"),
    ]
    narrowing = [["--ppe", ppe(100 + index // 2)] if index < 6 else [] for index in range(8)]
    processes = [subprocess.Popen([*base, *words], cwd=ROOT, stdout=subprocess.PIPE) for words in narrowing]
    issued = [letter for process in processes for letter in json.loads(process.communicate()[0])["letters"]]
    assert sorted(each["number"] for each in issued) == [f"BON/2025/{serial:05}" for serial in range(1, 13)]
    assert len({each["ppe"] for each in issued}) == 12 and backups.check(office.register) == (12, [])
