from datetime import date
from decimal import Decimal

import pytest

from models.results.summary import MONEY, Selection
from models.rules.records import Scope
from presentation import year_pictures, year_texts
from presentation.pictures import Bar, Curve, Day, Race
from presentation.tables import figure_rows, summary_tables
from services.documents import granting
from services.yearly import breakdown, summary
from tests.helpers import FIRM, HOME, at


def of(office, year=2025):
    return summary.summary(office.register, Selection(year))


def test_an_unfinished_year_is_compared_with_the_same_part_of_the_last(local):
    local.outage(HOME, "2024-03-01 08:00", "2024-03-01 12:00")
    local.outage(HOME, "2024-09-01 08:00", "2024-09-01 16:00")
    local.outage(HOME, "2025-03-01 08:00", "2025-03-01 13:00")
    found = of(local)
    assert year_pictures.saidi_tile(found).remark == "25 % more than a year ago"
    assert [(bar.label, bar.value) for bar in year_pictures.years(found).bars] == [("2024", 60), ("2025", 75)]
    indices = summary_tables.sections(found)["indices"]
    assert [column.title for column in indices.columns[1:]] == ["2025", "2024 to 01.07", "2024"]
    assert indices.rows[3].cells[1:] == (75, 60, 180)
    assert (year_texts.as_of(found), year_texts.as_of(of(local, 2024))) == ("as of 2025-07-01", "")


def test_one_storm_reads_as_one_outage(local):
    local.outage(Scope(line="L1"), "2025-02-01 08:00", "2025-02-01 12:00", cause="wichura")
    found = of(local)
    assert summary_tables.sections(found)["causes"].rows[0].cells == ("wichura", 3, 720, 180, 1, None, None)
    assert "1 network outage, 3 customers' interruptions" in year_pictures.causes(found).bars[0].description


def test_saidi_by_outage_adds_up_when_there_are_more_than_it_lists(local):
    rows = "".join(f"\nnieplanowana;{HOME};2025-01-{day:02} 08:00;2025-01-{day:02} 09:{day:02}" for day in range(1, 24))
    local.load("outages", "Rodzaj;PPE;Początek;Koniec" + rows)
    found = of(local)
    *listed, others, whole = summary_tables.sections(found)["outages"].rows
    assert (len(listed), others.cells[-3:], whole.cells[-3:]) == (20, (3, 186, 46.5), (23, 1656, 414))
    assert len(breakdown.outages(local.register, found, others.key)) == 3


def test_the_rows_behind_a_sum_show_only_their_share_of_a_corrected_bonification(local):
    outage = local.outage(FIRM)
    granting.issue_due(local.register, 2025)
    local.correct(outage, end="2025-06-11 16:00")
    found = of(local)
    for part, amount in (("granted", 15), ("due", 5), ("total", 20)):
        wanted = MONEY._replace(part=part)
        listing = figure_rows.bonifications(found, wanted, breakdown.bonifications(found, wanted))
        assert listing.rows[0].cells[-1] == getattr(found.totals, part) == amount


def test_the_tile_of_timeliness_names_what_is_overdue_and_what_came_late(local):
    local.load("breaches", f"PPE;Punkt;Data\n{FIRM};1;2025-04-20")
    granting.issue_due(local.register, 2025)
    local.load("breaches", f"PPE;Punkt;Data\n{HOME};1;2025-06-20")
    local.clock.now = at("2025-09-01 12:00")
    figure = year_pictures.in_time_tile(of(local))
    assert (figure.value, figure.remark) == ("0 of 2", "1 overdue, 1 granted late")


def test_without_customers_no_index_is_shown_as_zero(make_office):
    found = of(make_office(filled=False))
    assert [each.value for each in year_pictures.supply_tiles(found)] == ["—", "—", "0", "—", "—", "0.0"]
    assert not year_pictures.years(found).bars and not year_pictures.cumulative(found).curves


@pytest.mark.parametrize(("highest", "top"), [("0", "1"), ("0.03", "0.03"), ("444.61", "500"), ("1000.01", "1500")])
def test_the_axis_ends_on_a_round_value_above_the_curve(highest, top):
    day = date(2025, 1, 1)
    ticks = Race("", "", [Curve("", day, {day: Day(Decimal(highest), "", None)})], None, "").ticks()
    assert (ticks[0], ticks[-1]) == (0, Decimal(top)) and len(ticks) <= 6


def test_a_decrease_takes_no_room_in_a_bar():
    assert Bar("", Decimal(6), "", "", None, [Decimal(6), Decimal(-2), Decimal(2)]).shares() == [0.75, 0, 0.25]


@pytest.mark.parametrize(("target", "remark"), [(50, "10.00 min over the target"), (60, "")])
def test_the_saidi_tile_says_when_the_target_is_passed(local, target, remark):
    local.outage(HOME, "2025-03-01 08:00", "2025-03-01 12:00")
    summary.set_saidi_target(local.register, 2025, Decimal(target))
    assert year_pictures.saidi_tile(of(local)).remark.replace("\xa0", " ") == remark


def test_a_standards_bar_is_named_in_words(local):
    local.load("breaches", f"PPE;Punkt;Data\n{FIRM};2;2025-04-20")
    assert year_pictures.money_by_basis(of(local)).bars[0].label == "Unjustified delay in clearing a fault (pkt 2)"
