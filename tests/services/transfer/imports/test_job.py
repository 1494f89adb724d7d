import errno
import tempfile

from services.transfer.imports import job
from services.transfer.imports.job import Spool
from tests.helpers import refused


def test_records_come_back_by_key_in_the_order_in_which_they_came(monkeypatch):
    monkeypatch.setattr(job, "_HELD_IN_MEMORY", 10)
    with Spool() as kept:
        for word in ("ba", "aa", "bb", "ca", "ab", "bc"):
            kept.add(word[0], word)
        kept.finish()
        assert [list(kept.group(each)) for each in range(len(kept))] == [["ba", "bb", "bc"], ["aa", "ab"], ["ca"]]


def test_a_full_disk_is_a_refusal(monkeypatch):
    def full(*_arguments, **_named):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(job, "_HELD_IN_MEMORY", 10)
    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    with Spool() as kept:
        kept.add("key", "a record that is too long for memory")
        assert "disk is full" in str(refused(kept.finish))


def test_a_chunk_holds_what_fits_and_never_splits_an_item(monkeypatch):
    monkeypatch.setattr(job, "CHUNK_ROWS", 3)
    assert list(job.chunks([1, 2, 5, 1, 1], lambda rows: rows)) == [(1, 2), (5,), (1, 1)]
