import io
import random
from datetime import date, timedelta
from decimal import Decimal

import openpyxl
from pypdf import PdfReader

from models.results.summary import HEADLINE, Selection
from models.rules.calendar import MINUTE
from models.rules.indices import saidi, saidi_shares
from models.rules.records import NO_NOTICE, Scope
from presentation import year_comparison, year_pictures, year_reasons
from presentation.tables import summary_tables
from services.documents import granting, issuing
from services.documents.types import answer
from services.recording import cases, facts
from services.yearly import breakdown, publishing, summary
from tests.helpers import FAR, FIRM, FLAT, HOME, at, pdf_text


def of(office, year=2025, **narrowing):
    return summary.summary(office.register, Selection(year, **narrowing))


def cells(review, section):
    return [row.cells for row in summary_tables.sections(review)[section].rows]


def log(office, rows):
    lines = (f"\nnieplanowana;{code};{day} 08:00;{end};{cause}" for code, day, end, cause in rows)
    office.load("outages", "Rodzaj;PPE;Początek;Koniec;Przyczyna" + "".join(lines))


def test_shares_add_up_to_saidi_and_each_is_within_a_hundredth():
    chance = random.Random(27)
    for _round in range(200):
        customers = chance.randint(1, 999)
        lengths = {str(cause): chance.randint(0, 999 * MINUTE) for cause in range(chance.randint(0, 30))}
        shares = saidi_shares(lengths, customers)
        assert sum(shares.values()) == saidi(sum(lengths.values()), customers)
        assert all(abs(shares[cause] - saidi(lengths[cause], customers)) <= Decimal("0.01") for cause in lengths)


def test_the_bridge_and_the_money_add_up_in_a_seeded_log_and_the_workbook_has_the_same(local):
    chance = random.Random(27)
    days = [date(2024, 1, 2) + timedelta(days=4 * step) for step in range(135)]
    ends = (f"{day + timedelta(days=chance.random() < 0.5)} 09:{chance.randint(0, 59):02}" for day in days)
    codes = (HOME, FLAT, FIRM)
    log(local, [(chance.choice(codes), *span, f"c{chance.randint(1, 40)}") for span in zip(days, ends, strict=True)])
    facts.save(local.register, "customer-counts", {"year": "2024", "customers": "7", "note": "G-10"})
    local.load("breaches", f"PPE;Punkt;Data\n{FAR};2;2025-04-20")
    review, last = of(local), summary.once(local.register, Selection(2024), date(2024, 7, 1))
    now, before = review.indices.saidi[HEADLINE], last.indices.saidi[HEADLINE]
    first, *steps, final = year_reasons.bridge(review).bars
    assert (first.value, first.value + sum(step.value for step in steps), final.value) == (before, now, now)
    book = openpyxl.load_workbook(io.BytesIO(publishing.rendered(local.register, review, ".xlsx")))
    money = review.totals.total, last.totals.total
    for section, sheet, totals in (
        ("bridge", "Zmiana SAIDI wg przyczyn", (now, before)),
        ("cost_causes", "Koszt według przyczyn", money),
        ("cost_outages", "Koszt według wyłączeń", money),
        ("cost_stations", "Koszt według stacji", money),
    ):
        *lines, whole = (row[-3:-1] for row in cells(review, section))
        assert tuple(sum(filter(None, column)) for column in zip(*lines, strict=True)) == whole == totals
        written = [row[: len(cells(review, section)[0])][-3:-1] for row in book[sheet].values][1:]
        assert written == [tuple(None if cell == "" else float(cell) for cell in row) for row in (*lines, whole)]
    for row in summary_tables.sections(review)["cost_causes"].rows:
        behind = breakdown.bonifications(review, row.key._replace(years_back=1))
        assert sum(owed.amount for owed in behind) == row.cells[2]
    board = PdfReader(io.BytesIO(publishing.rendered(local.register, review, ".pdf"))).pages[0].extract_text()
    assert "Bez związku z wyłączeniami" in board and "(rok wcześniej 0,00 min)" in " ".join(board.split())
    assert "Od SAIDI 2024 do SAIDI 2025" in board and "Koszt według przyczyn" in board


def test_last_year_stands_beside_each_cause_and_station_in_the_same_months_and_area(local):
    local.outage(Scope(line="L1"), "2024-03-01 08:00", "2024-03-01 10:00", cause="wichura")
    local.outage(HOME, "2024-09-01 08:00", "2024-09-01 16:00", cause="kabel")
    local.outage(HOME, "2025-03-01 08:00", "2025-03-01 09:00", cause="kabel")
    review = of(local)
    assert cells(review, "causes") == [("kabel", 1, 60, 15, 1, 0, 15), ("wichura", 0, 0, 0, 0, 90, -90)]
    assert cells(review, "stations") == [("Łąkowa", 1, 60, 15, 1, 60, -45)]
    assert year_pictures.stations(review).bars[0].text == "15.0\xa0min (60.0)"
    assert "The log begins on 2024-03-01" in year_comparison.caveat(review)
    assert cells(of(local, months=(3,), scope=Scope(station="Huta")), "bridge")[-1] == ("Total", 0, 120, -120)


def test_major_events_are_left_out_of_both_years_or_nothing_is_compared(local):
    quiet = [(HOME, f"2023-01-{day:02}", f"2023-01-{day:02} 08:{10 + day}", "") for day in range(1, 29)]
    storm = (HOME, "2024-03-01", "2024-03-01 18:00", "wichura")
    usual = [(HOME, "2024-04-01", "2024-04-01 08:20", ""), (HOME, "2025-04-01", "2025-04-01 08:40", "")]
    log(local, [*quiet, storm, *usual])
    review = of(local)
    assert year_comparison.pairs(review)["ordinary"].before == of(local, 2024).major_events.saidi_without == 5
    board = pdf_text(publishing.rendered(local.register, review, ".pdf"))
    assert "10,00 min (SAIDI), wobec 155,00 min" in board and "SAIDI wynosi 10,00 min wobec 5,00 min" in board
    assert "no such figure for 2023" in year_comparison.on_major_events(of(local, 2024))


def test_what_is_not_on_record_or_has_no_amount_is_not_zero(local):
    local.outage(FAR, cause="wichura")
    review = of(local)
    assert cells(review, "cost_causes") == [("wichura", None, None, None, 1), ("Total", None, None, None, 1)]
    assert year_pictures.total_tile(review).value == "—" and not review.bridge
    assert [(bar.label, bar.value) for bar in year_reasons.bridge(review).bars] == [("wichura", 450), ("Total", 450)]
    assert cells(review, "measures")[7][1] is cells(review, "compared")[1][1] is None
    assert {pair.before for pair in year_comparison.pairs(review).values()} == {None}


def test_money_is_named_by_cause_and_place_and_a_standard_in_words(local):
    local.outage(FIRM, cause="koparka")
    unannounced = {"public_notice": NO_NOTICE, "individual_notice": NO_NOTICE, "cause": "remont"}
    local.outage(HOME, "2025-03-01 08:00", "2025-03-01 09:00", True, **unannounced)
    review = of(local)
    standard = "No five days' notice of a planned outage (pkt 4)"
    assert [row[0] for row in cells(review, "cost_causes")] == [standard, "koparka", "Total"]
    assert [row[0] for row in cells(review, "cost_outages")][:2] == [
        "remont – Łąkowa (one point), 2025-03-01",
        "koparka – Huta (one point), 2025-06-10",
    ]
    assert standard in [row[0] for row in cells(review, "bases")]


def test_an_overpayment_has_a_line_of_its_own_and_nothing_is_due_below_zero(local):
    outage = local.outage(FIRM, cause="koparka")
    granting.issue_due(local.register, 2025)
    local.correct(outage, end="2025-06-10 09:00")
    review = of(local)
    assert [tile.value for tile in year_pictures.money_tiles(review)] == ["0.00", "15.00", *["0.00"] * 3, "15.00"]
    assert cells(review, "cost_causes")[0][:2] == ("koparka", 0)
    text = pdf_text(publishing.rendered(local.register, review, ".pdf"))
    assert "ponad należne: 15,00 zł" in text and "-15,00" not in text


def test_cases_count_by_subject_outcome_and_timeliness(local):
    rows = (("2024-02-01", "2024-02-02"), ("2024-11-04", ""), ("2025-02-03", "2025-03-20"), ("2025-06-25", ""))
    local.load(
        "requests",
        "PPE;Rodzaj;Data wpływu;Data załatwienia" + "".join(f"\n{HOME};rozliczenia;{a};{b}" for a, b in rows),
    )
    local.load("claims", f"PPE;Data wpływu;Dotyczy\n{FAR};2025-03-03;napięcie")
    latest = max(cases.listed(local.register, "requests"), key=lambda case: case.record.received)
    issuing.issue(local.register, answer.plan(latest.record.id, "partly", "Poprawiono odczyt."))
    review = of(local)
    assert cells(review, "endings")[:2] == [
        ("billing complaint", 2, 1, 0, 1, 0, 0, 1, 0),
        ("claim: voltage", 1, 0, 0, 0, 0, 0, 0, 1),
    ]
    assert cells(review, "timings")[-1] == ("Total", 3, 1, 1, 1, 1, 0, Decimal("25.5"))
    assert len(of(local, scope=Scope(line="L2")).complaints) == 1
    local.clock.now = at("2026-01-05 09:00")
    assert len(of(local).last_year.complaints) == 2


def test_the_time_before_a_late_log_is_unknown_and_not_compared(local):
    local.outage(FIRM, "2024-12-22 08:00", "2024-12-23 14:00")
    local.load("claims", f"PPE;Data wpływu;Dotyczy\n{FIRM};2024-12-28;przerwy")
    first, second = of(local, 2024), of(local)
    assert year_pictures.saidi_tile(first).period == "2024, log from 22.12"
    assert first.asai is None and second.asai is not None
    assert set(cells(first, "months")[10][1:]) == {None} and cells(first, "months")[11][1:4] == (0, 0, 1)
    assert "zaczyna się 22.12.2024" in pdf_text(publishing.rendered(local.register, first, ".pdf"))
    assert {pair.before for pair in year_comparison.pairs(second).values()} == {None}
    assert not year_pictures.saidi_tile(second).remark and "2024-12-22" in year_comparison.caveat(second)


def test_the_tables_hold_all_that_the_tile_of_timeliness_counts(local):
    local.load("breaches", f"PPE;Punkt;Data\n{FIRM};1;2025-04-20")
    granting.issue_due(local.register, 2025)
    local.outage(HOME)
    local.load("claims", f"PPE;Data wpływu;Dotyczy\n{HOME};2025-06-12;przerwy")
    review = of(local)
    table = summary_tables.sections(review)["bases"]
    whole = {column.title: cell for column, cell in zip(table.columns, table.rows[-1].cells, strict=True)}
    assert year_pictures.in_time_tile(review).value == "0 of 2"
    assert (whole["Granted late"], whole["Answer overdue"]) == (1, 1)
    assert len(breakdown.bonifications(review, table.rows[-1].key._replace(part="unanswered"))) == 1


def test_causes_that_differ_in_case_are_one(local):
    days = {"2024-01-10": "WICHURA", "2025-02-01": "Wichura", "2025-03-01": "wichura"}
    log(local, [(HOME, day, f"{day} 09:00", cause) for day, cause in days.items()])
    review = of(local)
    line, _total = summary_tables.sections(review)["bridge"].rows
    assert line.cells == ("wichura", 30, 15, 15) and len(breakdown.outages(local.register, review, line.key)) == 2
