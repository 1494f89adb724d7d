import pytest

from models.results.cases import Case
from models.results.letters import LetterEntry
from models.results.lists import NoteEntry
from models.results.outages import OutageEntry
from models.results.points import PointEntry
from models.searching import Query
from presentation.tables import case_tables
from services import search
from services.dispatch import calls, open_outages
from services.documents import granting
from services.recording import cases, lookups
from tests.helpers import FAR, FIRM, HOME, ppe


def found(office, text, most=5):
    return {type(each.hits[0]): each for each in search.everywhere(office.register, text, most)}


@pytest.fixture
def busy(office):
    office.load(
        "outages",
        "Numer;Rodzaj;Początek;Koniec;PPE;Przyczyna\n"
        f"A/7;nieplanowana;2025-06-10 08:00;2025-06-11 14:00;{HOME};żuraw na linii\n"
        f"A/7/B;nieplanowana;2025-06-20 08:00;2025-06-20 09:00;{FAR};wichura",
    )
    office.load(
        "claims",
        "PPE;Data wpływu;Dotyczy;Numer sprawy\n"
        f"{HOME};2025-06-12;przerwy;W/000012/2\n{FIRM};2025-06-13;przerwy;W/000012",
    )
    granting.issue_due(office.register, None)
    return office


def test_a_customer_is_found_with_their_records_whatever_the_case_and_accents(busy):
    groups = found(busy, "ZOLTY")
    assert list(groups) == [PointEntry, OutageEntry, Case, LetterEntry]
    assert [each.ppe for each in groups[PointEntry].hits] == [HOME]
    assert [each.number for each in groups[OutageEntry].hits] == ["A/7"]
    assert found(busy, "zuraw")[OutageEntry].total == 1
    assert found(busy, "dluga 3")[Case].hits[0].point.ppe == FIRM
    busy.amend(FAR, phone="600 100 200")
    assert found(busy, "+48 600-100-200")[PointEntry].hits[0].ppe == FAR


def test_an_exact_number_comes_before_those_like_it(busy):
    for text, number in (
        ("a/7", "A/7"),
        ("w/000012", "W/000012"),
        ("W 12", "W/000012"),
        ("bon/2025/1", "BON/2025/00001"),
    ):
        first = search.everywhere(busy.register, text, 1)[0]
        assert (first.is_exact, [each.number for each in first.hits]) == (True, [number])
    assert [each.number for each in found(busy, "A/7")[OutageEntry].hits] == ["A/7", "A/7/B"]
    assert found(busy, HOME)[PointEntry].is_exact
    listing = case_tables.cases(cases.listed(busy.register), busy.register.when().today)
    assert [row.key.number for row in listing.page(Query("w/000012")).rows] == ["W/000012", "W/000012/2"]


def test_it_counts_what_it_leaves_out_and_takes_signs_as_text(local):
    customers = found(local, "odbiorca", most=2)[PointEntry]
    assert (len(customers.hits), customers.total) == (2, 3)
    for text in ("", " ", "o", "%%", "__", "'\0\"", "\\\\"):
        assert not found(local, text), text


def test_the_very_address_comes_before_those_like_it(office):
    rows = [f"{ppe(100 + at)};A;ul. Polna {house};Łódź;nN;V" for at, house in enumerate(("7/1", "17", "70", "7a", "7"))]
    office.load("points", "\n".join(["PPE;Odbiorca;Adres;Miejscowość;Napięcie;Grupa", *rows]))
    assert found(office, "polna 7", most=1)[PointEntry].hits[0].address == "ul. Polna 7"
    assert lookups.suggest_places(office.register, "polna 7", with_areas=True)[0].scope.ppe == ppe(104)


def test_notes_are_found_without_their_accents(office):
    outage = office.outage(HOME, "2025-07-01 08:00", None)
    with office.register.write(None) as change:
        open_outages.add_note(change, outage, "Żuraw dojedzie o 14")
    calls.log(office.register, 1, {"note": "żuraw stoi w bramie"})
    assert {(note.about, note.owner_id) for note in found(office, "ZURAW")[NoteEntry].hits} == {
        ("outage", outage.id),
        ("call", 1),
    }
    assert NoteEntry not in found(office, "zuraw kuraw")


def test_a_day_with_a_time_finds_that_days_outages(local):
    outage = local.outage(HOME, "2025-01-08 08:00", "2025-01-08 09:00")
    local.outage(HOME)
    assert [entry.id for entry in found(local, "8.01 8:00")[OutageEntry].hits] == [outage.id]
