import csv
from decimal import Decimal
from pathlib import Path

import pytest

from models.rules.records import Scope
from services.documents import granting
from tests.helpers import FAR, FIRM, FLAT, HOME, at, pdf_text
from tests.services.helpers import claim


@pytest.fixture
def lettered(local):
    """Letters of 1, 2 and 3 July, to customers of seller A, of no seller, and of seller B."""
    local.outage(Scope(line="L1"))
    claim(local, HOME)
    claim(local, FLAT)
    for day, code in enumerate((HOME, FLAT, FIRM), 1):
        local.clock.now = at(f"2025-07-0{day} 12:00")
        granting.issue_due(local.register, 2025, code)
    return local


def handed(command, office, *options):
    path = office.folder / "billing.csv"
    ran = command("--db", office.register.name, "handover", "--out", path, "--json", *options)
    if "Nothing is waiting" in ran.err:
        return []
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines(), delimiter=";"))
    assert ran.json["count"] == len(rows)
    assert Decimal(ran.json["total"]) == sum(Decimal(row["Kwota netto [zł]"].replace(",", ".")) for row in rows)
    return [row["PPE"] for row in rows]


@pytest.mark.parametrize(
    ("options", "wanted"),
    [
        (["--to", "2025-07-02"], [HOME, FLAT]),
        (["--to", "2025-06-30"], []),
        (["--from", "2025-07-02"], [FLAT, FIRM]),
        (["--from", "2025-07-02", "--to", "2025-07-02"], [FLAT]),
        (["--seller", "Sprzedawca B"], [FIRM]),
        (["--seller", ""], [FLAT]),
        (["--seller", "Sprzedawca B", "--to", "2025-07-02"], []),
    ],
)
def test_a_hand_over_takes_only_the_chosen_letters_and_leaves_the_rest_waiting(lettered, command, options, wanted):
    assert handed(command, lettered, *options) == wanted
    assert handed(command, lettered) == [code for code in (HOME, FLAT, FIRM) if code not in wanted]


def test_the_billing_file_is_polish_in_any_language_and_its_ppe_is_plain(lettered, command):
    handed(command, lettered, "--seller", "Sprzedawca B")
    header, row = csv.reader((lettered.folder / "billing.csv").read_text("utf-8-sig").splitlines(), delimiter=";")
    assert dict(zip(header, row, strict=True)) == {
        "Sprzedawca": "Sprzedawca B",
        "PPE": FIRM,
        "Odbiorca": "Firma Testowa",
        "Pismo": "BON/2025/00003",
        "Data pisma": "2025-07-03",
        "Kod CSIRE": "CK0506",
        "Podstawa": "jednorazowa przerwa nieplanowana",
        "Data zdarzenia": "2025-06-10",
        "Kwota netto [zł]": "15,00",
    }


def test_saving_letters_writes_only_those_searched_for(lettered, command):
    ran = command(
        "--db", lettered.register.name, "letters", "save", "--out", lettered.folder, "--search", FLAT, "--json"
    )
    (path,) = map(Path, ran.json["files"])
    assert path.name == "BON-2025-00002 Odbiorca Drugi.pdf" and FLAT in pdf_text(path.read_bytes())


def test_issuing_names_what_it_held_back(local, command):
    local.outage(FAR)
    local.outage(FIRM)
    ran = command("--db", local.register.name, "letters", "issue", "--year", 2025, "--out", local.folder, "--json")
    assert [each["ppe"] for each in ran.json["letters"]] == [FIRM]
    assert [line.split(",")[0] for line in ran.err.splitlines()] == [FAR]
