"""Faults that show only where the system's encoding is not UTF-8, as on Windows."""

import ast
import os
import shutil
import subprocess
import sys

import execnet
import pytest

import start
from tests.services.helpers import ROOT

_ENCODING_AT = {"read_text": 0, "write_text": 1}


def relies_on_the_systems_encoding(call):
    name = getattr(call.func, "attr", None) or getattr(call.func, "id", "")
    named = {each.arg: each.value for each in call.keywords}
    if "encoding" in named:
        return False
    if name in _ENCODING_AT:
        return len(call.args) <= _ENCODING_AT[name]
    if name == "open":
        is_builtin = isinstance(call.func, ast.Name)
        given = [named["mode"]] if "mode" in named else call.args[is_builtin : is_builtin + 1]
        mode = getattr(given[0], "value", None) if given else "r" if is_builtin else None
        return isinstance(mode, str) and set(mode) <= set("rwaxt+")
    return getattr(named.get("text"), "value", None) is True


def test_text_is_never_read_or_written_without_an_encoding():
    folders = (*start.PACKAGES, "scripts", "benchmarks", "tests")
    sources = [ROOT / "start.py", *(path for folder in folders for path in (ROOT / folder).rglob("*.py"))]
    found = [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path in sources
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and relies_on_the_systems_encoding(node)
    ]
    assert found == []


@pytest.mark.heavy
def test_parallel_tests_start_from_a_path_with_polish_letters(tmp_path):
    shutil.copytree(execnet.__path__[0], tmp_path / "Łucja" / "execnet")  # A worker is first told where this is.
    environment = os.environ | {"PYTHONIOENCODING": "cp1250", "PYTHONPATH": str(tmp_path / "Łucja")}
    words = [
        "-m",
        "pytest",
        "-n1",
        "-pno:cacheprovider",
        f"--basetemp={tmp_path / 'inner'}",
        "tests/models/test_paths.py",
    ]
    ran = subprocess.run([sys.executable, *words], cwd=ROOT, env=environment, capture_output=True, timeout=300)
    assert ran.returncode == 0, ran.stdout + ran.stderr
