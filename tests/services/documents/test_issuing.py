import io
import json
import subprocess
import sys
from dataclasses import replace
from datetime import date

import pytest
from PIL import Image

from models.errors import Cancelled
from models.rules.records import Scope
from reports import drawing
from services.administration import backups
from services.documents import archive, granting, issuing
from services.documents.types import certificate, notice
from services.register.settings import stationery
from tests.helpers import FIRM, HOME, at, pdf_text, ppe, refused
from tests.services.helpers import ROOT, issue, many_due


def test_numbers_start_again_each_year(office):
    for start, end, now in (
        ("2025-06-10 08:00", "2025-06-11 14:00", "2025-12-31 23:00"),
        ("2025-08-10 08:00", "2025-08-11 14:00", "2026-01-01 00:30"),
    ):
        office.clock.now = at(now)
        office.outage(FIRM, start, end)
        assert [each.number for each in issue(office)] == [f"BON/{now[:4]}/00001"]


@pytest.mark.heavy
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


def test_nothing_is_issued_before_the_operator_is_entered(make_office):
    office = make_office(filled=False)
    office.load("points", f"PPE;Odbiorca;Napięcie;Grupa\n{HOME};A;nN;V")
    plan = certificate.plan(1, date(2025, 1, 1), date(2025, 1, 2))
    assert "operator's name" in str(refused(issuing.issue, office.register, plan))


def test_a_preview_counts_all_shows_the_first_25_and_records_nothing(local):
    many_due(local, 26)
    outage = local.outage(Scope(station="Park"), "2025-07-10 08:00", "2025-07-10 12:00", True)
    before = local.register.revision()
    count, pdf, _quotes = issuing.preview(local.register, notice.plan(outage.id, notice.Audience.HIGHER))
    assert (count, pdf_text(pdf).count("PROJEKT"), local.register.revision()) == (26, 25, before)


def test_hundreds_of_letters_are_all_kept_and_numbered_in_turn(local):
    many_due(local, 203)
    assert [each.number for each in issue(local)] == [f"BON/2025/{serial:05}" for serial in range(1, 204)]
    assert backups.check(local.register) == (203, []) and set(local.states()) == {("granted", "15.00")}


@pytest.fixture
def workers(monkeypatch):
    """Every run counts as long. Gives the processes that were started."""
    started = []
    start = subprocess.Popen

    def noted(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(drawing, "LONG_RUN", 1)
    monkeypatch.setattr(drawing, "_BATCH", 2)
    monkeypatch.setattr(drawing.os, "cpu_count", lambda: 2)
    monkeypatch.setattr(subprocess, "Popen", noted)
    return started


def assert_each_has_its_own_pdf(office, issued, count):
    assert [letter.number for letter in issued] == [f"BON/2025/{serial:05}" for serial in range(1, count + 1)]
    for letter in issued:
        text = pdf_text(archive.pdf(office.register, [letter.id]))
        assert letter.number in text and letter.ppe in text


def test_a_long_run_is_drawn_by_a_second_process(local, workers, monkeypatch):
    many_due(local, 5)
    Image.new("RGB", (50, 20)).save(logo := io.BytesIO(), "JPEG")
    with local.register.read() as connection:
        paper = replace(stationery(connection), logo=logo.getvalue())
    monkeypatch.setattr(issuing, "stationery", lambda *_given, **_named: paper)
    monkeypatch.setattr(drawing, "_draw", None)
    assert_each_has_its_own_pdf(local, issue(local), 5)
    assert [worker.returncode is not None for worker in workers] == [True]


def test_a_run_is_finished_here_if_the_second_process_dies(local, workers):
    many_due(local, 7)

    def kill(_done, _total):
        for worker in workers:
            worker.kill()

    assert_each_has_its_own_pdf(local, granting.issue_due(local.register, None, progress=kill).letters, 7)


def test_cancelling_a_long_run_ends_the_second_process_and_issues_nothing(local, workers):
    many_due(local, 7)
    before = local.register.revision()

    def cancel(_done, _total):
        if workers:
            raise Cancelled

    with pytest.raises(Cancelled):
        granting.issue_due(local.register, None, out=local.folder / "out", progress=cancel)
    assert workers[0].returncode is not None
    assert local.register.revision() == before and not list((local.folder / "out").iterdir())
