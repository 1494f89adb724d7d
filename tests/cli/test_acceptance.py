"""The acceptance cases in tests/cases, through the commands, on both databases. Their results are model-computed.

BONIFIKATA_CASES lists, like PATH, the folders of cases to run instead, with a process for each step.
"""

import json
import os
import subprocess
import sys
from collections import Counter
from decimal import Decimal, InvalidOperation
from pathlib import Path

import pytest

from tests.conftest import Ran
from tests.helpers import pdf_text

CHOSEN = os.environ.get("BONIFIKATA_CASES")
OWN = sorted(path.parent for path in Path(__file__).parents[1].glob("cases/*/case.json"))
CASES = [Path(folder).absolute() for folder in CHOSEN.split(os.pathsep)] if CHOSEN else OWN


def as_process(*words):
    """Its pipes have the system's encoding, as a user's would."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONIOENCODING"}
    line = [sys.executable, "-m", "bonifikata", *words]
    ran = subprocess.run(line, env=environment, capture_output=True, encoding="utf-8", timeout=600)
    return Ran(ran.returncode, ran.stdout, ran.stderr)


def plain(value):
    try:
        return Decimal(str(value))
    except InvalidOperation:
        return value


def assert_holds(wanted, found):
    if isinstance(wanted, dict):
        for key, value in wanted.items():
            assert_holds(value, found[key])
    elif isinstance(wanted, list):
        keys = list(wanted[0]) if wanted else []
        expected, actual = (Counter(tuple(plain(row[key]) for key in keys) for row in rows) for rows in (wanted, found))
        assert actual == expected
    else:
        assert plain(found) == plain(wanted)


@pytest.mark.parametrize("folder", CASES, ids=lambda path: path.name)
@pytest.mark.heavy
def test_case(folder, location, command, tmp_path, monkeypatch):
    command = as_process if CHOSEN else command
    monkeypatch.chdir(folder)
    out = tmp_path / "out"
    out.mkdir()
    for step in json.loads((folder / "case.json").read_bytes())["steps"]:
        ran = command("--db", location, *(word.replace("{out}", str(out)) for word in step["run"]))
        if "or_asks" in step and ran.status == 1 and all(text in ran.err for text in step["or_asks"]):
            return
        assert ran.status == step.get("exit", 0) and "Traceback" not in ran.err, ran.err
        assert all(text in ran.err for text in step.get("stderr", ()))
        if "json" in step:
            assert_holds(step["json"], ran.json)
        for pattern, texts in step.get("files", {}).items():
            written = " ".join(path.read_text("utf-8-sig") for path in out.glob(pattern))
            assert all(text in written for text in texts), pattern
        for text in step.get("pdf", ()):
            assert text in " ".join(pdf_text(path.read_bytes()) for path in out.glob("*.pdf"))
