"""Imports work a chunk at a time. Where the chunks end must never show."""

import random
from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from models.rules.records import Point
from models.store import areas, outages
from models.store import facts as stored_facts
from services.recording import timelines as stored_timelines
from services.transfer.imports import job, undo
from tests.helpers import FAR, FIRM, FLAT, HOME, ppe

LOG = "Numer;Rodzaj;PPE;Linia;Stacja;Początek;Koniec;Przyczyna"
REGISTER = "PPE;Odbiorca;Adres;Kod pocztowy;Miejscowość;Napięcie;Grupa przyłączeniowa;Linia;Stacja;Umowa od;Umowa do"
PLACES = [*(f"{code};;" for code in (HOME, FLAT, FIRM, FAR)), ";L1;", ";;Łąkowa", ";;Leśna"]
JUNE = (date(2025, 6, 1), date(2025, 6, 30))


def outage_row(pick):
    start = datetime(pick.choice((2024, 2025, 2025, 2025)), 6, pick.randint(9, 11), pick.choice((6, 8)))
    end = pick.choice((start + timedelta(hours=1), start + timedelta(hours=3), start + timedelta(hours=30), ""))
    number = pick.choice(("", "", "", str(pick.randrange(8))))
    kind, cause = pick.choice((("awaria", "wiatr"), ("awaria", "wiatr"), ("awaria", "burza"), ("planowana", "")))
    return f"{number};{kind};{pick.choice(PLACES)};{start};{end};{cause}"


def outage_imports(pick):
    """Logs that repeat, drop, correct and bring back each other's rows."""
    pool = [outage_row(pick) for _each in range(40)]
    intents = [{}, {"replace": "poprawka"}, {"replace": "całość", "covers": JUNE}]
    for intent in ({}, *pick.choices(intents, k=4)):
        yield "outages", "\n".join((LOG, *pick.choices(pool, k=25))), intent


def point_rows(pick, code):
    def row(customer, first="", last=""):
        place = pick.choice(("L1;Łąkowa", "L1;Huta", "L2;Leśna", "L3;Nowa", "l3;NOWA"))
        return f"{code};{customer};ul. Polna {pick.randrange(2)};90-001;Łódź;nN;V;{place};{first};{last}"

    if pick.random() < 0.5:
        return [row("Pierwszy")] * pick.randint(1, 2)
    return [row("Pierwszy", last="2025-02-28"), row("Drugi", first="2025-03-01")]


def point_imports(pick):
    yield "outages", "\n".join((LOG, *(outage_row(pick) for _each in range(12)))), {}
    intents = [{}, {"replace": "poprawka"}, {"since": date(2025, 5, 1)}, {"replace": "brak", "join_outages": True}]
    for intent in ({}, *pick.sample(intents, 4)):
        rows = [row for index in pick.sample(range(10, 30), 12) for row in point_rows(pick, ppe(index))]
        pick.shuffle(rows)
        yield "points", "\n".join((REGISTER, *rows)), intent


def state(office):
    """Without the ids of stages and contracts, which are given in the order of writing."""
    with office.register.read() as connection:
        log = {
            old.id: (old.number, old.cancelled, [stage._replace(id=0) for stage in old.stages], members)
            for old in outages.load(connection)
            if (members := outages.members(connection, old.stages))
        }
        timelines = [
            (
                timeline.point,
                [place._replace(id=0) for place in timeline.former],
                [contract._replace(id=0, customer_id=0) for contract in timeline.contracts],
                len({contract.customer_id for contract in timeline.contracts}),
            )
            for timeline in stored_timelines.load(connection, stored_facts.load(connection, Point)).values()
        ]
        return log, timelines, sorted((area.level, area.name) for area in areas.load(connection))


def outcomes(office, imports):
    found = []
    for dataset, content, intent in imports:
        report = office.attempt(dataset, content, **intent)
        found.append((replace(report, notes=set(report.notes)), state(office)))
    return found


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("imports", [outage_imports, point_imports])
def test_the_size_of_chunks_does_not_change_the_result(make_office, monkeypatch, imports, seed):
    whole = outcomes(make_office(), imports(random.Random(seed)))
    assert any(report.replaced for report, _state in whole)
    for size in (1, 7):
        monkeypatch.setattr(job, "CHUNK_ROWS", size)
        assert outcomes(make_office(), imports(random.Random(seed))) == whole


@pytest.mark.parametrize("imports", [outage_imports, point_imports])
def test_each_database_takes_and_undoes_many_chunks(office, make_office, monkeypatch, imports):
    whole = outcomes(make_office(), imports(random.Random(1)))
    monkeypatch.setattr(job, "CHUNK_ROWS", 3)
    assert outcomes(office, imports(random.Random(1))) == whole
    before = (office.cuts(), state(office)[1:])
    dataset, content, _intent = list(imports(random.Random(2)))[-1]
    further = point_rows(random.Random(1), ppe(99)) if dataset == "points" else []
    report = office.load(dataset, "\n".join((content, *further)), replace="poprawka")
    assert report.added and report.replaced
    undo.undo(office.register, report.batch_id)
    assert (office.cuts(), state(office)[1:]) == before


def test_a_problem_in_the_last_chunk_takes_back_the_earlier_ones(office, monkeypatch):
    monkeypatch.setattr(job, "CHUNK_ROWS", 1)
    row = "awaria;;;Huta;2025-06-10 08:00;2025-06-10"
    office.load("outages", f"{LOG}\nA;{row} 09:00;")
    before = state(office)
    problem = office.problem("outages", f"{LOG}\n;{row} 10:00;\nB;{row} 11:00;\nA;{row} 12:00;")
    assert (problem.row, problem.column, problem.value, problem.question) == (4, "Numer", "A", "replace")
    assert state(office) == before


def test_a_cancelled_outage_that_several_rows_confirm_gets_its_points_back(local):
    times = "2025-06-10 08:00;2025-06-10 10:00;"
    other = f";awaria;{FAR};;;{times}"
    local.load("outages", f"{LOG}\n;awaria;;;Łąkowa;{times}\n{other}")
    local.load("outages", f"{LOG}\n{other}", replace="całość", covers=JUNE)
    local.load("outages", f"{LOG}\n;awaria;{FIRM};;;{times}")
    rows = [f";awaria;{code};;;{times}" for code in (HOME, FLAT, FIRM, FAR)]
    local.load("outages", "\n".join((LOG, *rows)), replace="jednak", covers=JUNE)
    assert sorted(code for code, *_rest in local.cuts()) == [HOME, FLAT, FIRM, FAR]
