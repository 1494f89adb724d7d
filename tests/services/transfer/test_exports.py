import csv
from datetime import date

import openpyxl

from models.rules.records import NO_NOTICE, Scope
from services.register import settings
from services.transfer import exports
from tests.helpers import FLAT, HOME
from tests.services.helpers import amend


def exported(office, name):
    exports.export_all(office.register, office.folder / "out")
    return list(csv.DictReader((office.folder / "out" / name).read_text("utf-8").splitlines(), delimiter=";"))


def test_a_workbook_needs_no_apostrophe_before_text_that_looks_like_a_formula(local):
    amend(local, HOME, customer="=1+1")
    exports.export_all(local.register, local.folder, ".xlsx")
    cell = openpyxl.load_workbook(local.folder / "points.xlsx").active["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s") and exported(local, "points.csv")[0]["Odbiorca"] == "'=1+1"


def test_a_stage_is_written_by_its_area_until_the_area_changes(local):
    local.outage(Scope(station="Łąkowa"))
    assert [(row["PPE"], row["Stacja"]) for row in exported(local, "outages.csv")] == [("", "Łąkowa")]
    amend(local, FLAT, station="Huta")
    assert [(row["PPE"], row["Stacja"]) for row in exported(local, "outages.csv")] == [(HOME, ""), (FLAT, "")]


def test_both_forms_of_notice_survive_an_export(local, make_office):
    day = date(2025, 6, 1)
    given = [(day, day), (day, None), (None, day), (NO_NOTICE, day), (day, date(2025, 6, 2))]
    for public, individual in given:
        local.outage(HOME, planned=True, public_notice=public, individual_notice=individual)
    exported(local, "outages.csv")
    copy = make_office()
    copy.load("outages", local.folder / "out" / "outages.csv")
    stages = [copy.opened(number).stages[0] for number in range(1, len(given) + 1)]
    assert [(each.public_notice, each.individual_notice) for each in stages] == given


def test_the_logo_stays_out_of_an_export(local):
    settings.save(local.register, {"logo": "QUJD", "whole_kwh": "tak", "demo": "tak"}, settings.defaults())
    assert [row["Ustawienie"] for row in exported(local, "settings.csv")] == ["whole_kwh", "demo"]
