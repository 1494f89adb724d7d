import errno
import tempfile
from contextlib import closing

import pytest

from importers.tables.table import Row
from models.errors import no_progress
from services.transfer.imports import job
from services.transfer.imports.job import Spool
from tests.helpers import refused


def row(word):
    return Row("a table", 7, [word, ""], {"word": word})


@pytest.mark.parametrize(("page", "run"), [(200, 50), (1, 50), (2, 1)])
def test_rows_come_back_by_key_in_the_order_in_which_they_came(monkeypatch, page, run):
    for name, value in {"_HELD_IN_MEMORY": 10, "_PAGE": page, "_RUN": run}.items():
        monkeypatch.setattr(job, name, value)
    with closing(Spool(no_progress)) as kept:
        for word in ("ba", "aa", "bb", "ca", "ab", "bc"):
            kept.add(word[0], row(word))
        groups = [("ba", "bb", "bc"), ("aa", "ab"), ("ca",)]
        assert list(map(kept.group, kept.finish())) == [list(map(row, group)) for group in groups]


def test_a_full_disk_is_a_refusal(monkeypatch):
    def full(*_arguments, **_named):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(job, "_HELD_IN_MEMORY", 10)
    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    with closing(Spool(no_progress)) as kept:
        kept.add("key", row("too long for memory"))
        assert "disk is full" in str(refused(kept.finish))


def test_a_chunk_holds_what_fits_and_never_splits_an_item(monkeypatch):
    monkeypatch.setattr(job, "CHUNK_ROWS", 3)
    assert list(job.chunks([1, 2, 5, 1, 1], lambda rows: rows)) == [(1, 2), (5,), (1, 1)]
