"""Importing again, replacing, undoing, and exporting."""

import csv
from decimal import Decimal

import openpyxl
import pytest

from models.inputs.datasets import DATASETS
from models.rules.records import Scope
from models.searching import Query
from models.store import copying
from presentation.labels import kind
from presentation.listing import Column, Listing, Row
from services.demo import building as demo
from services.dispatch import restoring
from services.documents import granting
from services.recording import facts, points
from services.register import settings
from services.settlement import settling, years
from services.transfer import exports
from services.transfer.imports import run
from services.transfer.imports.undo import undo
from tests.helpers import FIRM, FLAT, HOME, Clock, at, ppe, refused

OUTAGE = f"Numer;Rodzaj;PPE;Początek;Koniec\nA/1;awaria;{FIRM};2025-06-10 08:00;2025-06-11 14:00"
READING = f"PPE;Od;Do;Energia\n{FIRM};2025-06-04 00:00;2025-06-05 00:00;48"
CHANGES = {
    "outages": (OUTAGE, OUTAGE.replace("14:00", "15:00")),
    "consumption": (READING, READING.replace(";48", ";72")),
    "points": tuple(f"PPE;Odbiorca;Napięcie;Grupa;Stacja\n{ppe(9)};{name};nN;V;{name}" for name in "AB"),
    "prices": tuple(f"Od;Do;Cena\n2027-01-01;2027-12-31;{price}" for price in (1, 2)),
    "requests": tuple(
        f"PPE;Rodzaj;Data wpływu;Data załatwienia\n{HOME};licznik;2025-06-01;{day}" for day in ("", "2025-06-20")
    ),
}


def stored(office):
    with office.register.read() as connection:
        found = copying.digests(connection)
    return office.cuts(), [
        value
        for name, value in found.items()
        if name not in ("history", "customer", "batch", "replaced_block", "stage", "stage_point")
    ]


@pytest.mark.parametrize("kind", CHANGES)
def test_again_changes_nothing_a_contradiction_needs_a_reason_and_both_can_be_undone(office, kind):
    first, second = CHANGES[kind]
    empty, added = stored(office), office.load(kind, first)
    before, revision = stored(office), office.register.revision()
    assert office.load(kind, first).unchanged == 1 and office.register.revision() == revision
    assert office.problem(kind, second).question == ("since" if kind in ("points", "prices", "tariffs") else "replace")
    replaced = office.load(kind, second, replace="poprawka")
    assert replaced.replaced == 1 and stored(office) != before
    assert "later" in str(refused(undo, office.register, added.batch_id))
    undo(office.register, replaced.batch_id)
    assert stored(office) == before
    undo(office.register, added.batch_id)
    assert stored(office) == empty


def test_an_import_cannot_be_undone_while_a_letter_rests_on_it(office):
    unrelated, used = (office.load("consumption", READING.replace(FIRM, code)) for code in (HOME, FIRM))
    outage = office.load("outages", OUTAGE)
    granting.issue_due(office.register, 2025)
    for report in (used, outage):
        assert "BON/2025/00001" in str(refused(undo, office.register, report.batch_id))
    assert "rest on" in str(refused(undo, office.register, 2))
    undo(office.register, unrelated.batch_id)
    undo(office.register, office.load("outages", CHANGES["outages"][1], replace="zły plik").batch_id)
    assert office.states() == [("granted", "30.00")]


def test_an_open_row_without_a_number_is_closed_only_with_a_reason(local):
    content = f"Rodzaj;PPE;Początek;Koniec\nawaria;{HOME};2025-06-10 08:00;"
    local.load("outages", content)
    assert local.problem("outages", content + "2025-06-11 14:00").question == (
        "since" if kind in ("points", "prices", "tariffs") else "replace"
    )
    local.load("outages", content + "2025-06-11 14:00", replace="koniec")
    assert local.states() == [("awaiting_claim", "30.00")]


def outcome(register):
    owed = [
        (each.point.ppe, each.contract.customer, each.basis, each.day, each.amount, each.lines)
        for each in settling.settle(register, None)
    ]
    return owed, [
        [(code, *cut[:3]) for code, cut, *_rest in years.interruptions_of_year(register, year)] for year in (2024, 2025)
    ]


@pytest.mark.parametrize("suffix", [".csv", pytest.param(".xlsx", marks=pytest.mark.heavy)])
def test_the_demo_exported_and_imported_gives_the_same_amounts(make_office, tmp_path, suffix):
    with demo.build(tmp_path / "demo", Clock()) as register:
        settings.save(
            register,
            {"whole_kwh": "tak", "grant.opening": "Dzień dobry,\n{odbiorca}"},
            settings.defaults(),
            "wykładnia",
        )
        facts.save(register, "wages", {"year": "2023", "wage": "7000"}, reason="komunikat")
        exports.export_all(register, tmp_path / "out", suffix)
        copy = make_office(filled=False).register
        assert run.run(copy, run.in_folder(tmp_path / "out")).problems == []
        assert outcome(copy) == outcome(register) and settings.current(copy) == settings.current(register)
        again = run.run(register, run.in_folder(tmp_path / "out"))
        assert (again.problems, again.added, again.replaced) == ([], 0, 0)


def test_partly_restored_outages_and_odd_names_survive_an_export(office, make_office):
    office.load("points", f"PPE;Odbiorca;Napięcie;Grupa\n{ppe(8)};'=1+1;najwyższe;VI\n{ppe(9)};''t Hooft;nN;V")
    restoring.restore(office.register, office.outage(Scope(line="L1"), end=None), at("2025-06-12 08:00"), [Scope(FLAT)])
    office.outage(HOME, "2025-10-26 02:30+01:00", "2025-10-27 08:00", True)
    office.clock.now = at("2025-11-01")
    exports.export_all(office.register, office.folder / "out")
    copy = make_office(filled=False)
    copy.clock.now = office.clock.now
    assert run.run(copy.register, run.in_folder(office.folder / "out")).problems == []
    assert outcome(copy.register) == outcome(office.register)
    assert points.search(copy.register, Query()).items == points.search(office.register, Query()).items
    assert ";'=1+1;" in (office.folder / "out" / "points.csv").read_text(encoding="utf-8")


def test_in_a_spreadsheet_a_ppe_keeps_its_digits_and_a_name_stays_text(tmp_path):
    listing = Listing(
        "a/b",
        [Column("PPE", type="ppe"), Column("Name"), Column("Amount", type="money")],
        [Row((HOME, "=1+1", Decimal("-1.50"))), Row((HOME, "<r>a</r>", None))],
    )
    sheet = openpyxl.load_workbook(exports.table(listing, tmp_path / "a.xlsx")).active
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [(HOME, "s"), ("=1+1", "s"), (-1.5, "n")]
    assert sheet["B3"].value.startswith("<r>a</r>") and sheet.auto_filter.ref == "A1:C3"
    lines = exports.table(listing, tmp_path / "a.csv").read_text("utf-8-sig").splitlines()
    assert list(csv.reader(lines, delimiter=";"))[1] == [f'="{HOME}"', "'=1+1", "-1.50"]


@pytest.mark.parametrize("kind", DATASETS)
def test_a_blank_template_is_recognised_as_its_kind(local, kind):
    path = exports.template(kind, local.folder / "blank.csv")
    assert run.guess_dataset(local.register, [path]) == kind and local.load(kind, path).added == 0
