import random
from datetime import date
from decimal import Decimal

import pytest

from models.results.summary import Selection
from models.rules.calendar import HOUR, MINUTE, year_start
from models.rules.records import Outage, Scope, Stage
from presentation import explain
from presentation.formats import iso_moment
from presentation.tables import outage_tables, summary_tables
from services.documents import granting
from services.recording import facts, notices
from services.register import legal_figures
from services.settlement import dossiers, forecast, settling
from services.yearly import breakdown, closing, publishing, summary
from tests.helpers import FAR, FIRM, FLAT, HOME, at, pdf_text, ppe, refused


@pytest.mark.parametrize("seed", range(3))
def test_the_quick_scan_finds_just_what_the_exact_rules_do(make_office, location, seed):
    office, pick = make_office(location, filled=False), random.Random(seed)
    rows = [
        (
            "PPE;Odbiorca;Napięcie;Grupa;Linia;Stacja;Zasilanie wspólne;Zużycie roczne;Limit roczny nieplanowany;"
            "Umowa od;Umowa do"
        )
    ]
    for index in range(1, 61):
        level, dates = (
            pick.choice(["nN;V"] * 4 + ["SN;III"]),
            pick.choice([";"] * 5 + ["2025-05-01;", ";2025-08-31", ";2024-12-31"]),
        )
        rows.append(
            f"{ppe(index)};O;{level};L{index % 2};S{index % 6};{'G' * (index in (7, 9))};1000;"
            f"{pick.choice([''] * 8 + ['3'])};{dates}"
        )
    office.load("points", "\n".join(rows))
    rows = ["Rodzaj;PPE;Linia;Stacja;Początek;Koniec;Powiadomiono"]
    for _each in range(70):
        start = (
            pick.choice([year_start(2025), year_start(2026), at("2025-06-01"), at("2025-09-01")])
            + pick.randrange(-200, 200) * HOUR
        )
        where = pick.choice([f"{ppe(pick.randrange(1, 61))};;", f";;S{pick.randrange(6)}", f";;S{pick.randrange(3)}"])
        end = "" if pick.random() < 0.02 else iso_moment(start + pick.choice([1, 90, 700, 1300, 1900]) * MINUTE)
        rows.append(
            f"{pick.choice(['planowana', 'awaria'])};{where};{iso_moment(start)};{end};"
            f"{pick.choice(['', '', '2020-01-01', 'brak'])}"
        )
    office.load("outages", "\n".join(rows))
    office.clock.now = at("2026-01-05")
    with office.register.read() as connection:
        exact = dossiers.timelines(
            connection, range(1, 61), legal_figures.law_in_use(connection), office.clock.now
        ).values()
        owed = settling.of_points(
            connection, range(1, 61), legal_figures.law_in_use(connection), office.register.when()
        )
    for year in (2024, 2025, 2026):
        cuts = [
            (each.point.ppe, cut.start, cut.end, cut.planned)
            for each in exact
            for cut in each.interruptions
            if year_start(year) <= cut.start < year_start(year + 1)
        ]
        assert office.cuts(year) == sorted(cuts) != []
        assert office.owed(year=year) == [each for each in owed if each.day.year == year]
    assert office.owed() == owed


def test_every_figure_is_the_sum_of_the_rows_behind_it(office):
    office.outage(Scope(line="L1"), cause="wichura")
    office.outage(FAR)
    office.outage(FLAT, "2025-02-01 08:00", "2025-02-01 10:00", True)
    granting.issue_due(office.register, 2025)
    found = summary.summary(office.register, Selection(2025))
    tables = summary_tables.sections(found)
    assert tables["bases"].rows[-1].cells[1:] == (4, 15, 0, 60, 0, 1, 1, 1)
    for name, table in tables.items():
        for at_column, column in enumerate(table.columns):
            for row in table.rows if column.type == "integer" else ():
                wanted = row.key._replace(**column.narrow or {})
                if wanted.rows == "bonifications":
                    behind = breakdown.bonifications(found, wanted)
                else:
                    behind = breakdown.interruptions(office.register, found, wanted)
                assert len(behind) == row.cells[at_column], (name, column.title)


def test_a_summary_narrows_to_months_and_stations(office):
    office.outage(Scope(line="L1"), end="2025-06-10 09:00")
    office.outage(HOME, "2025-02-01 08:00", "2025-02-01 10:00")
    office.outage(HOME, "2024-06-01 08:00", "2024-06-01 08:30")
    found = summary.summary(office.register, Selection(2025, (6,), Scope(station="Łąkowa")))
    assert (
        found.indices.customers,
        found.indices.saidi["unplanned"],
        found.indices.caidi["unplanned"],
        found.previous.saidi["unplanned"],
    ) == (2, 60, 60, 15)


def test_no_data_and_no_customers_give_a_report_that_says_so(make_office):
    register = make_office(filled=False).register
    found = summary.summary(register, Selection(2025))
    assert found.indices.maifi is None and "no customers" in explain.summary_notice(found)
    assert "nie ma przerw ani bonifikat" in pdf_text(publishing.rendered(register, found, ".pdf"))
    assert all(publishing.rendered(register, found, suffix) for suffix in (".xlsx", ".csv", ".html"))


def test_the_web_page_needs_no_other_file_and_escapes_text(local):
    local.load("operator", "Nazwa;Adres;Kod pocztowy;Miejscowość\n<script>x</script>;a;b;c", replace="nazwa")
    page = publishing.rendered(local.register, summary.summary(local.register, Selection(2025)), ".html").decode()
    assert "<script>" not in page and "src=" not in page and "href=" not in page
    assert all(part in page for part in ("SAIDI", "SAIFI", "MAIFI", "§ 48", "Liczba obsługiwanych odbiorców"))


@pytest.mark.parametrize("trouble", ["read-only", "open"])
def test_a_file_that_cannot_be_replaced_stays_whole(local, trouble):
    path = local.file("old", "report.xlsx")
    path.chmod(0o444) if trouble == "read-only" else local.file("", "~$report.xlsx")
    assert "report.xlsx" in str(
        refused(publishing.export, local.register, summary.summary(local.register, Selection(2025)), path)
    )
    assert path.read_text() == "old" and not list(local.folder.glob("*.part"))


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


def test_an_open_outage_counts_down_to_the_first_limit_of_any_point(office):
    for month in (2, 3):
        office.outage(FLAT, f"2025-0{month}-03 00:00", f"2025-0{month}-03 20:00")
    office.outage(Scope(line="L1"), "2025-07-01 09:00", None)
    (running,) = forecast.running(office.register)
    assert running.forecast.first_limit == (at("2025-07-01 17:00"), "yearly_unplanned")
    assert (running.forecast.hour_now.amount, running.forecast.hour_all.amount) == (0, Decimal("12.50"))
    assert [each.point.ppe for each in summary.near_limits(office.register)] == [FLAT]
    office.clock.now = at("2025-07-01 19:00")
    found = forecast.running(office.register)[0].forecast
    assert (found.hour_now.amount, found.cost.amount, list(found.over)) == (5, 10, [2])


def test_planning_shows_who_would_pass_a_limit_and_the_longest_safe_duration(office):
    office.outage(HOME, "2025-02-03 06:00", "2025-02-03 21:00", True)
    office.outage(HOME, "2025-11-03 06:00", "2025-11-03 21:00", True)  # Already planned, and later.
    draft = Outage("", (Stage(at("2025-08-01 06:00"), at("2025-08-01 14:00"), True, scope=Scope(line="L1")),))
    found = forecast.of_draft(office.register, draft)
    assert (found.points, found.over, found.cost) == (3, {1: ("yearly_planned", 3 * HOUR)}, (15, 0))
    assert found.first_limit[0] == at("2025-08-01 11:00")
    unknown = Outage("", (draft.stages[0]._replace(end=at("2025-08-02 06:00"), scope=Scope(FAR)),))
    assert forecast.of_draft(office.register, unknown).cost == (0, 1)


def test_the_dashboard_warns_until_each_form_of_notice_is_given(office):
    outage = office.outage(
        Scope(line="L1"), "2025-07-08 08:00", "2025-07-08 10:00", True, public_notice=date(2025, 7, 1)
    )
    assert [row.cells[1:4] for row in outage_tables.notices(notices.due(office.register), date(2025, 7, 1)).rows] == [
        (date(2025, 7, 3), "days left: 2", "individual")
    ]
    office.correct(outage, individual_notice=date(2025, 7, 1))
    assert notices.due(office.register) == [] and FIRM not in office.cuts()
