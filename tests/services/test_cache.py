"""What the cache gives equals what the facts give at every point, whatever has changed and whoever changed it."""

import os
import sqlite3
from contextlib import closing
from dataclasses import fields
from itertools import cycle

import pytest

from models.errors import Cancelled, no_progress
from models.results.summary import Selection
from models.rules.codes import Kind, Status
from models.rules.records import Claim, Request, Scope
from models.store import changes, points
from models.store import facts as stored_facts
from services.administration.opening import open_register
from services.recording import cases
from services.register import legal_figures, preferences
from services.settlement import settling
from services.settlement.years import Years
from services.transfer.imports import run
from services.yearly import summary
from tests.helpers import FIRM, HOME, Office
from tests.services.changing import Changing

YEARS = (2024, 2025, 2026)


@pytest.fixture
def worked_out(monkeypatch):
    """The years that were read for the cache, and the points whose accounts were: None is all."""
    seen = []
    parts, maybe_owed = Years.parts, Years.maybe_owed

    def noting(original, note):
        return lambda self, year, **more: (self.cache and seen.append(note(self, year))) or original(self, year, **more)

    monkeypatch.setattr(Years, "parts", noting(parts, lambda _years, year: year or "some"))
    monkeypatch.setattr(Years, "maybe_owed", noting(maybe_owed, lambda years, _year: years.point_ids))
    return seen


def waits(account):
    quiet = {Status.GRANTED, Status.AWAITING_CLAIM}
    return account.needs_decision or not quiet.issuperset(each.status for each in account.bonifications)


def assert_exact(register, years=(2025,)):
    when = register.when()
    with register.read() as connection:
        law = legal_figures.law_in_use(connection)
        accounts = settling.accounts_of_points(connection, range(1, points.highest_id(connection) + 1), law, when)
        summaries = [summary.review(connection, Selection(year), when, no_progress) for year in years]
        records = [*stored_facts.load(connection, Request), *stored_facts.load(connection, Claim)]
        all_cases = cases.as_cases(connection, records, when.today)
        uses = Years(connection, law, when, no_progress).this_year().near_limits
    for year, exact in zip(years, summaries, strict=True):
        assert settling.settle(register, year) == settling.bonifications(accounts, when.today, year)
        assert exact.bonifications == settling.bonifications(accounts, when.today, year)
        assert summary.summary(register, Selection(year)) == exact
        if year == when.today.year:
            overview = summary.overview(register)
            assert all(getattr(overview, field.name) == getattr(exact, field.name) for field in fields(overview))
            assert overview.current.unplanned == exact.lasting(Kind.UNPLANNED)
    assert settling.all_accounts(register) == accounts
    assert settling.waiting_accounts(register) == list(filter(waits, accounts))
    assert set(cases.listed(register)) == set(all_cases)
    assert cases.listed(register, "open") == [each for each in cases.listed(register) if not each.settled]
    assert {(near.point.id, *near[2:]) for near in summary.near_limits(register)} == set(uses)


def live_through_changes(office, seed, location, worked_out):
    """Another program makes them, so the cache learns of them from the register alone."""
    life = Changing(office, seed)
    with open_register(location, clock=office.clock) as register:
        assert_exact(register, YEARS)
        anew = []
        for step, year in zip(life.steps(), cycle(YEARS), strict=False):
            worked_out.clear()
            assert_exact(register, [year])
            anew.append((step, None in worked_out))
        assert_exact(register, YEARS)
    assert sum(was for _step, was in anew) < len(anew) / 2, anew


@pytest.mark.parametrize("seed", range(int(os.environ.get("BONIFIKATA_SEEDS", 1))))
@pytest.mark.heavy
def test_it_stays_exact_through_every_kind_of_change(make_office, seed, worked_out):
    office = make_office(filled=False)
    live_through_changes(office, seed, office.register.name, worked_out)


def test_and_so_it_does_on_postgres(make_office, cluster, worked_out):
    location = cluster.new_database()
    live_through_changes(make_office(location, filled=False), 1000, location, worked_out)


@pytest.fixture
def warm(local):
    local.outage(Scope(line="L1"), "2024-06-10 08:00", "2024-06-11 14:00")
    local.outage(FIRM)
    assert_exact(local.register, YEARS[:2])
    return local


def test_an_outage_renews_only_its_points_and_its_year(warm, worked_out):
    warm.outage(FIRM, "2025-05-01 08:00", "2025-05-03 08:00")
    summary.summary(warm.register, Selection(2025))
    year, point_ids, _some = worked_out
    assert (year, len(point_ids)) == (2025, 1)


def test_the_overview_reads_only_the_changed_points_again(warm, monkeypatch):
    summary.overview(warm.register)
    year, read, parts = warm.register.when().today.year, [], Years.parts
    warm.outage(FIRM, f"{year}-01-01 01:00", f"{year}-01-01 02:00")
    monkeypatch.setattr(Years, "parts", lambda self, year: read.append(self.point_ids) or parts(self, year))
    summary.overview(warm.register)
    assert read and all(len(point_ids) == 1 for point_ids in read)


def test_a_typed_reading_renews_only_its_point(warm, worked_out):
    texts = {"ppe": FIRM, "start": "2025-01-01", "end": "2025-06-30", "energy_kwh": "900"}
    run.enter_reading(warm.register, texts)
    assert_exact(warm.register)
    assert len(worked_out[0]) == 1 and worked_out[1:] == ["some"]


def test_a_later_outage_that_joins_last_years_lengthens_it(warm):
    warm.outage(HOME, "2024-12-31 20:00", "2025-01-02 08:00")
    assert_exact(warm.register, YEARS[:2])
    warm.outage(HOME, "2025-01-02 08:00", "2025-01-03 08:00")
    assert_exact(warm.register, YEARS[:2])


@pytest.mark.parametrize(("own_term", "answered", "late"), [("", "16", False), ("", "17", True), ("7", "12", True)])
def test_only_a_complaint_that_was_answered_in_time_is_passed_over(local, own_term, answered, late):
    local.amend(HOME, answer_days=own_term, customer="Odbiorca")
    local.load("requests", f"PPE;Rodzaj;Data wpływu;Data załatwienia\n{HOME};reklamacja;2025-06-02;2025-06-{answered}")
    assert len(local.owed(year=2025)) == late
    assert_exact(local.register)


def test_an_entry_of_an_unknown_kind_may_have_changed_anything(warm):
    with warm.register.write(None) as change:
        change.log("added", "novelty", 1, point_id=1)
        change.flush()
        assert changes.since(change.connection, change.revision_before).untraced == {"novelty"}


def test_another_file_in_the_registers_place_is_not_taken_for_it(warm, make_office):
    other = make_office()
    other.clock.now += 1
    for code in (HOME, FIRM, HOME):
        other.outage(code, "2025-05-01 08:00", "2025-05-03 08:00")
    with (
        closing(sqlite3.connect(other.register.name)) as source,
        closing(sqlite3.connect(warm.register.name)) as target,
    ):
        source.backup(target)
    assert_exact(warm.register, YEARS[:2])


def test_cancelled_work_keeps_nothing_half_done(warm):
    def cancel(_done, _total):
        raise Cancelled

    warm.outage(HOME)
    for work in (settling.all_accounts, summary.near_limits):
        with pytest.raises(Cancelled):
            work(warm.register, progress=cancel)
    assert_exact(warm.register)


def test_results_that_an_earlier_release_kept_on_disk_are_removed(make_office):
    (folder := preferences.home() / "kept" / "abc").mkdir(parents=True)
    (folder / "year-2025.kept").write_text("Jan Kowalski", "utf-8")
    make_office(filled=False)
    assert not folder.parent.exists()


def test_on_postgres_it_follows_another_roles_changes(site, make_office, tmp_path):
    site.set_up()
    admin = make_office(site.url(site.admin))
    assert_exact(admin.register)
    with open_register(site.url(site.anna), clock=admin.clock) as register:
        Office(register, tmp_path).outage(FIRM)
        assert_exact(register)
    assert_exact(admin.register)
    assert admin.states() == [(Status.DUE, "15.00")]
