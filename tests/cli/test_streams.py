import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from bonifikata import main
from services.register import preferences
from tests.helpers import HOME
from tests.services.helpers import ROOT

NO_STREAMS = "import sys; sys.stdin = sys.stdout = sys.stderr = None; import bonifikata; sys.exit(bonifikata.main())"


@pytest.fixture
def unseen(local, monkeypatch):
    """Runs a command as a process with no console would."""

    def run(*words):
        with monkeypatch.context() as patch:
            patch.chdir(local.folder)
            for name in ("stdin", "stdout", "stderr"):
                patch.setattr(sys, name, None)
            return main(["--db", local.register.name, *words])

    return run


def log():
    return (preferences.home() / "bonifikata.log").read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "written"),
    [
        ("backup copy.sqlite", "copy.sqlite"),
        ("export all out --json", "out/points.csv"),
        ("template points blank.xlsx", "blank.xlsx"),
        ("summary --year 2025 --out year.pdf", "year.pdf"),
        ("check", "."),
        ("settle --year 2025", "."),
        ("letters issue --out out", "."),
        ("--help", "."),
    ],
)
def test_a_command_works_with_no_console(unseen, local, line, written):
    assert unseen(*line.split()) == 0
    assert (local.folder / written).exists()


def test_a_refusal_that_nobody_sees_is_logged(unseen):
    assert unseen("restore", "zaginiona.sqlite") == 1 and "zaginiona.sqlite: There is no such file." in log()
    assert unseen("backup") == 2 and "Missing argument" in log()


def test_a_password_is_not_waited_for_with_no_console(unseen, monkeypatch):
    monkeypatch.delenv("BONIFIKATA_NEW_PASSWORD", raising=False)
    assert unseen("server", "setup", "--admin", "anna") == 1 and "Traceback" not in log()


@pytest.mark.heavy
def test_a_windowless_process_reads_a_workbook_and_backs_up(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["PPE", "Odbiorca", "Napięcie", "Grupa"])
    book.active.append([HOME, "Żółty", "nN", "V"])
    book.save(tmp_path / "points.xlsx")
    program = Path(sys.executable).with_name("pythonw.exe") if sys.platform == "win32" else sys.executable
    start = [program, "-c", NO_STREAMS, "--db", tmp_path / "register.sqlite"]
    for words in (["import", "points", tmp_path / "points.xlsx"], ["backup", tmp_path / "copy.sqlite"]):
        subprocess.run([*start, *words], cwd=ROOT, check=True, timeout=120)
    assert "Żółty".encode() in (tmp_path / "copy.sqlite").read_bytes()


def test_input_from_the_null_device_is_no_keyboard():
    script = "import sys; from cli import main\nwith main.prepared_streams(): sys.exit(3 + sys.stdin.isatty())"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, stdin=subprocess.DEVNULL).returncode == 3


def test_json_survives_a_pipe_in_any_code_page(local, command):
    out = command("--db", local.register.name, "find", HOME, "--json").out
    assert out.isascii() and "Odbiorca Żółty" in str(json.loads(out.encode().decode("cp852")))
