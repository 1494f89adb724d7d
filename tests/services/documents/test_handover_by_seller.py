import pytest

from models.errors import FilesNotWritten
from models.rules.records import Scope
from services import files
from services.documents import handover
from tests.helpers import ppe, refused
from tests.services.helpers import issue

SELLERS = ("", "../Alfa", "ALFA", "Alfa", "CON", "Ż" * 100 + "1", "Ż" * 100 + "2")


@pytest.fixture
def out(local):
    rows = (f"{ppe(100 + at)};F{at};SN;III;Park;8760;{name}\n" for at, name in enumerate(SELLERS))
    local.load("points", "PPE;Odbiorca;Napięcie;Grupa;Stacja;Zużycie roczne;Sprzedawca\n" + "".join(rows))
    local.outage(Scope(station="Park"))
    issue(local)
    return local.folder / "out"


def test_each_seller_has_a_file_and_a_hand_over_of_its_own(local, out):
    done = handover.by_seller(local.register, out).handovers
    assert len({each.name.casefold() for each in out.iterdir()}) == len(SELLERS)
    for at, handed in enumerate(done):
        (row,) = handed.file.read_text("utf-8-sig").splitlines()[1:]
        again = handover.write_again(local.register, handed.number, local.folder / "again.csv").file
        assert ppe(100 + at) in row and again.read_bytes() == handed.file.read_bytes()
    assert [each.seller for each in reversed(handover.past(local.register))] == list(SELLERS)


def test_one_file_that_cannot_be_written_stops_all(local, out):
    (out / "bonifikaty 4 Alfa.csv").mkdir(parents=True)
    refused(handover.by_seller, local.register, out)
    assert handover.past(local.register) == [] and len(list(out.iterdir())) == 1


def test_a_file_in_the_way_is_kept(local, out):
    out.mkdir()
    (out / "bonifikaty 4 Alfa.csv").write_text("earlier", encoding="utf-8")
    handover.by_seller(local.register, out)
    assert [each.read_text("utf-8") for each in out.glob("bonifikaty 4 Alfa 2*.csv")] == ["earlier"]


def test_hand_overs_without_their_files_are_named(local, out, monkeypatch):
    def held(_source, _target):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(files, "_rename", held)
    refusal = refused(handover.by_seller, local.register, out)
    assert isinstance(refusal, FilesNotWritten) and "1 to 7" in str(refusal)
    assert handover.waiting(local.register) == [] and list(out.iterdir()) == []
