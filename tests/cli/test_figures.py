from datetime import date
from decimal import Decimal

import pytest

from models.rules.records import Scope
from tests.helpers import FLAT, HOME, pdf_text
from tests.importers.test_meters import analyser_file


def test_quality_gives_verdicts_and_a_report_and_records_only_when_told(local, command):
    words = ("--db", local.register.name, "quality", analyser_file(local), "--ppe", HOME, "--json")
    found = command(*words, "--out", local.folder / "report.pdf").json
    assert [(week["voltage"], week["thd"], week["samples"]) for week in found["weeks"]] == [("failed", "passed", 1008)]
    assert [(day["date"], Decimal(day["deviation"]), Decimal(day["hours"])) for day in found["days"]] == [
        ("2025-06-02", 15, 10)
    ]
    assert "niedotrzymany" in pdf_text((local.folder / "report.pdf").read_bytes()) and local.owed() == []
    command(*words, "--record")
    assert [each.day for each in local.owed()] == [date(2025, 6, 2)]


@pytest.mark.parametrize(("nominal", "status"), [(0, 1), (170, 1), (171, 0), (353, 0), (356, 1)])
def test_a_nominal_voltage_more_than_35_percent_off_is_refused(local, command, nominal, status):
    ran = command("--db", local.register.name, "quality", analyser_file(local), "--ppe", HOME, "--nominal", nominal)
    assert ran.status == status and "unexpected" not in ran.err


def test_interruptions_narrow_to_a_point_and_count_up_to_the_given_day(local, command):
    local.outage(Scope(line="L1"))
    words = ("interruptions", "--year", 2025, "--ppe", FLAT, "--as-of", "2025-06-10", "--json")
    (found,) = command("--db", local.register.name, *words).json["interruptions"]
    assert (found["ppe"], found["seconds"], found["ongoing"]) == (FLAT, 16 * 3600, True)
