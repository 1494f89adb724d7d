"""When a file cannot be put in place, the user learns exactly what the register holds."""

import os

import pytest

from services import files
from services.documents import handover
from tests.helpers import FIRM
from tests.services.helpers import issue


@pytest.fixture
def held(monkeypatch):
    """Makes that many renames fail, as when another program has the file open."""
    monkeypatch.setattr(files.time, "sleep", lambda _seconds: None)
    rename = os.replace

    def for_renames(count):
        failures = iter(range(count))

        def replace(source, target):
            if str(target).endswith((".csv", ".pdf")) and next(failures, None) is not None:
                raise PermissionError(13, "Permission denied")
            rename(source, target)

        monkeypatch.setattr(os, "replace", replace)

    return for_renames


@pytest.fixture
def granted(local):
    local.outage(FIRM)
    issue(local)
    return local


def test_a_rename_is_tried_again(granted, held):
    held(3)
    assert "15,00" in handover.hand_over(granted.register, granted.folder / "b.csv").file.read_text("utf-8-sig")


def test_a_hand_over_without_its_file_says_how_to_write_it_again(granted, held, command):
    path = granted.folder / "b.csv"
    held(99)
    ran = command("--db", granted.register.name, "handover", "--out", path)
    assert ran.status == 3 and "handover --again 1" in " ".join(ran.err.split()) and not path.exists()
    assert handover.waiting(granted.register) == [] and not list(granted.folder.glob(".*.part"))
    held(0)
    assert (
        command("--db", granted.register.name, "handover", "--again", 1, "--out", path, "--json").json["total"]
        == "15.00"
    )


def test_letters_without_their_files_are_named(local, held, command):
    local.outage(FIRM)
    out = local.folder / "out"
    held(99)
    ran = command("--db", local.register.name, "letters", "issue", "--as-of", "2025-07-01", "--out", out)
    assert ran.status == 3 and "BON/2025/00001" in ran.err and local.states() == [("granted", "15.00")]
    held(0)
    assert command("--db", local.register.name, "letters", "save", "--out", out).status == 0
    assert [each.name for each in out.iterdir()] == ["BON-2025-00001 Firma Testowa.pdf"]


def test_a_file_is_on_the_disk_before_its_rows_are_marked(granted, monkeypatch):
    waiting_at_sync = []
    monkeypatch.setattr(os, "fsync", lambda _file: waiting_at_sync.append(len(handover.waiting(granted.register))))
    handover.hand_over(granted.register, granted.folder / "b.csv")
    assert waiting_at_sync[0] == 1


def test_an_earlier_hand_over_file_is_never_destroyed(granted):
    path = granted.folder / "b.csv"
    first = handover.hand_over(granted.register, path).file.read_bytes()
    for text in (b"edited", b"edited again"):
        path.write_bytes(text)
        handover.write_again(granted.register, 1, path)
    assert {each.read_bytes() for each in granted.folder.glob("b*.csv")} == {first, b"edited", b"edited again"}
