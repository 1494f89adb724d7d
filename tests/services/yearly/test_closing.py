from datetime import date

import pytest

from models.results.summary import Selection
from models.roles import Role
from services.administration import backups
from services.administration.backups import restore
from services.recording import facts
from services.register import settings
from services.yearly import closing, summary
from tests.helpers import FAR, FIRM, FLAT, HOME, asked, at, pdf_text, ppe, refused
from tests.services.helpers import amend, claim, fields_of


def test_a_closed_year_changes_only_with_a_reason_and_shows_the_difference(office):
    outage = office.outage(HOME, "2024-06-10 08:00", "2024-06-10 10:00")
    refused(closing.close_year, office.register, 2025)
    closing.close_year(office.register, 2024)
    assert "closed" in str(refused(office.outage, FLAT, "2024-07-01 08:00", "2024-07-01 09:00"))
    assert office.problem("outages", f"Rodzaj;PPE;Początek\nawaria;{FLAT};2024-07-01 08:00").question == "reason"
    assert office.problem("points", f"PPE;Odbiorca;Napięcie;Grupa\n{ppe(9)};A;nN;V").question == "reason"
    office.load("points", f"PPE;Odbiorca;Napięcie;Grupa;Umowa od\n{ppe(9)};A;nN;V;2025-01-01")
    office.correct(outage, end="2024-06-10 12:00")
    found = summary.summary(office.register, Selection(2024))
    assert found.differs_from_published
    assert (found.published.saidi["unplanned"], found.indices.saidi["unplanned"]) == (30, 60)
    assert "30,00" in pdf_text(closing.latest(office.register, 2024).pdf)
    facts.save(office.register, "customer-counts", {"year": "2024", "customers": "8", "note": "według sprawozdania"})
    assert summary.summary(office.register, Selection(2024)).indices.saidi["unplanned"] == 30


@pytest.fixture
def closed(local):
    local.outage(HOME, "2023-06-10 08:00", "2023-06-10 10:00")
    closing.close_year(local.register, 2023)
    return local


@pytest.mark.parametrize(
    ("kind", "header", "inside", "outside"),
    [
        ("prices", "Od;Do;Cena", "2022-01-01;2023-01-01;1", "2022-01-01;2022-12-31;1"),
        ("tariffs", "Od;Do;Zatwierdzono", "2023-12-31;2024-12-31;2023-01-01", "2024-01-01;2024-12-31;2023-01-01"),
        ("wages", "Rok;Wynagrodzenie", "2021;5000", "2020;5000"),
        ("wages", "Rok;Wynagrodzenie", "2022;5000", "2023;5000"),
        ("requests", "PPE;Rodzaj;Data wpływu", f"{HOME};licznik;2023-12-31", f"{HOME};licznik;2024-01-01"),
        ("breaches", "PPE;Punkt;Data", f"{HOME};1;2023-01-01", f"{HOME};1;2022-12-31"),
        ("voltage", "PPE;Data;Odchylenie;Czas", f"{HOME};2023-01-01;15;1", f"{HOME};2022-12-31;15;1"),
        ("settings", "Ustawienie;Wartość", "whole_kwh;tak", "grant.opening;Witamy"),
        (
            "consumption",
            "PPE;Od;Do;Energia",
            f"{HOME};2023-12-31 23:00;2024-01-01 00:00;1",
            f"{HOME};2024-01-01 00:00;2024-01-01 01:00;1",
        ),
        (
            "outages",
            "Rodzaj;PPE;Początek;Koniec",
            f"awaria;{FLAT};2022-12-31 23:00;2023-01-01 00:00:00.001",
            f"awaria;{FLAT};2022-12-31 22:00;2023-01-01 00:00",
        ),
    ],
)
def test_only_what_bears_on_a_closed_year_needs_a_reason(closed, kind, header, inside, outside):
    assert closed.problem(kind, f"{header}\n{inside}").question == "reason"
    assert closed.attempt(kind, f"{header}\n{inside}", reason="uzupełnienie", dry_run=True).problems == []
    closed.load(kind, f"{header}\n{outside}")


def test_a_point_needs_a_reason_only_for_what_the_years_figures_depend_on(closed):
    for change in (
        {"annual_kwh": "1"},
        {"single_planned": "1"},
        {"end_customer": "nie"},
        {"first_day": "2023-01-02"},
        {"last_day": "2023-12-30"},
        {"feed_group": "Szpital"},
    ):
        assert fields_of(amend, closed, HOME, "", date(2023, 6, 1), **change) == ["reason"], change
    amend(closed, HOME, "", date(2023, 6, 1), town="Zgierz", station="Huta", last_day="2023-12-31")


def test_claims_and_wording_need_no_reason_but_a_switch_does(closed):
    claim(closed, day="2023-06-20")
    settings.save(closed.register, {"grant.opening": "Witamy"}, settings.defaults())
    assert fields_of(settings.save, closed.register, {"whole_kwh": "tak"}, settings.defaults()) == ["reason"]


def test_closing_again_needs_a_reason_and_publishes_the_new_figures(closed):
    closed.correct(closed.opened(1), end="2023-06-10 12:00")
    assert fields_of(closing.close_year, closed.register, 2023) == ["reason"]
    closing.close_year(closed.register, 2023, "korekta")
    assert closing.latest(closed.register, 2023).indices.saidi["unplanned"] == 60
    assert summary.summary(closed.register, Selection(2023, (6,))).published is None


def test_a_year_to_come_or_without_customers_cannot_be_closed(make_office):
    register = make_office(filled=False).register
    assert "after it has ended" in str(refused(closing.close_year, register, 2026))
    assert "no customers" in str(refused(closing.close_year, register, 2024))


def test_closing_asks_about_the_years_open_and_unconfirmed_outages_alone(local):
    local.clock.now = at("2024-12-01 12:00")
    local.outage(FLAT, "2024-12-10 08:00", "2024-12-10 12:00", True)
    local.clock.now = at("2025-01-02 08:00")
    local.outage(HOME, "2024-12-31 08:00", None)
    local.outage(FIRM, "2025-01-01 00:00", None)
    local.outage(FAR, "2024-11-01 00:00", None, exclusion="wstrzymanie")
    unconfirmed, running = asked(closing.close_year, local.register, 2024)
    assert "Nobody confirmed" in unconfirmed and "4 h" in unconfirmed and "1 affected customer" in unconfirmed
    assert "has no end" in running and closing.latest(local.register, 2024) is None


def test_figures_that_moved_since_they_were_shown_are_not_stored(local):
    shown = summary.summary(local.register, Selection(2024)).indices
    local.outage(HOME, "2024-06-10 08:00", "2024-06-10 10:00")
    assert "have changed" in str(refused(closing.close_year, local.register, 2024, shown=shown))


def test_a_closed_year_publishes_what_was_stored_until_it_is_reopened(closed, command):
    def run(*words):
        return command("--db", closed.register.database.path, *words)

    def published():
        for name in ("site.html", "site.pdf"):
            assert run("summary", "--year", 2023, "--out", closed.folder / name, "--publication").status == 0
        return (closed.folder / "site.html").read_text("utf-8"), pdf_text((closed.folder / "site.pdf").read_bytes())

    closed.correct(closed.opened(1), end="2023-06-10 12:00")
    assert all("30,00" in text and "60,00" not in text for text in published())
    assert run("reopen-year", "--year", 2023, "--reason", " ").status == 1
    assert run("reopen-year", "--year", 2023, "--reason", "korekta").status == 0
    assert all("60,00" in text for text in published())
    assert "not closed" in run("reopen-year", "--year", 2023, "--reason", "znowu").err
    closed.outage(FLAT, "2023-12-31 08:00", None)
    assert "--confirm-unlikely" in run("close-year", "--year", 2023).err
    assert run("close-year", "--year", 2023, "--confirm-unlikely").status == 0


def test_only_a_manager_reopens(closed):
    closed.register.roles = frozenset({Role.CARE})
    assert "role" in str(refused(closing.reopen_year, closed.register, 2023, "korekta"))


def test_a_restore_carries_a_reopening_and_a_closing(office):
    register = office.register
    closing.close_year(register, 2023)
    backup = backups.backup(register, office.folder / "backup.sqlite")
    closing.reopen_year(register, 2023, "korekta")
    closing.close_year(register, 2024)
    for _again in range(2):
        restore(register, backup)
        assert closing.latest(register, 2023) is None and closing.latest(register, 2024)
