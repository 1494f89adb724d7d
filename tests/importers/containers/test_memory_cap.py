import ctypes
import struct
import subprocess
import sys
from unittest.mock import Mock

import pytest

from importers.containers import workbook_worker
from tests.services.helpers import ROOT

UNDER_WINE = sys.platform == "win32" and hasattr(ctypes.CDLL("ntdll"), "wine_get_version")
CAPPED = "from importers.containers import workbook_worker; assert workbook_worker.cap_memory(2**29); bytearray(2**20)"


def python(script):
    return subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True)


def test_windows_is_asked_for_the_limit_in_its_own_layout():
    kernel = Mock(**{"CreateJobObjectW.return_value": 7, "GetCurrentProcess.return_value": 9})
    assert workbook_worker.join_job(kernel, 6 * 2**30)
    job, kind, limits, size = kernel.SetInformationJobObject.call_args.args
    data = ctypes.string_at(limits, size)
    assert (job.value, kind, size) == (7, 9, 144)
    assert struct.unpack_from("I", data, 16) == (0x500,) and struct.unpack_from("Q", data, 112) == (6 * 2**30,)
    assert [each.value for each in kernel.AssignProcessToJobObject.call_args.args] == [7, 9]


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS sets no limit.")
def test_the_system_accepts_the_limit():
    assert python(CAPPED).returncode == 0


@pytest.mark.skipif(UNDER_WINE or sys.platform == "darwin", reason="Wine and macOS enforce no limit of memory.")
def test_a_capped_process_gets_no_more():
    assert b"MemoryError" in python(f"{CAPPED}; bytearray(2**30)").stderr


def test_the_workbook_process_is_capped_before_it_reads(monkeypatch):
    steps = []
    monkeypatch.setattr(workbook_worker, "cap_memory", steps.append)
    monkeypatch.setattr(workbook_worker, "messages", lambda path: steps.append(path) or [])
    workbook_worker.main("a.xlsx")
    assert steps == [6 * 2**30, "a.xlsx"]
