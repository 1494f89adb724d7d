"""Whatever the program writes, and wherever it is told to, it destroys nothing and shows it to nobody else."""

import ast
import os
import re
import stat
import subprocess
import sys
import time
from pathlib import Path

import pytest

from services import files
from services.administration import backups
from tests.helpers import FIRM, HOME, refused

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ("bonifikata", "cli", "desktop", "importers", "models", "presentation", "reports", "services")
OWN_FILES = {
    "services/files.py",
    "services/register/error_log.py",
    "services/register/preferences.py",
    "services/administration/backups.py",
    "services/demo/building.py",
    "importers/containers/workbook_worker.py",
    "reports/drawing.py",
}
"""These write in the program's own folders, or to a pipe, under names that no user gives."""
WRITERS = re.compile(
    r".*\.(write_bytes|write_text|setOutputFileName)|shutil\.(copy.*|move)|os\.(replace|renames?|link)|QSaveFile"
)
with_modes = pytest.mark.skipif(sys.platform == "win32", reason="The folder's permissions decide there.")


def unstaged_writes(source):
    tree = ast.parse(source)
    staged = set(re.findall(r"(\w+) :?= stage\(", source))
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        name = ast.unparse(call.func)
        given = (*call.args, *(keyword.value for keyword in call.keywords if keyword.arg == "mode"))
        modes = [each.value for each in given if isinstance(each, ast.Constant) and isinstance(each.value, str)]
        opens = re.search(r"(open|ZipFile)$", name) and any(
            re.fullmatch(r"[wax][bt+]*|r[bt]?\+b?", each) for each in modes
        )
        moves = re.search(r"\.(rename|replace)$", name) and len(call.args) == 1 and not call.keywords
        if (opens or moves or WRITERS.fullmatch(name)) and not (
            name.startswith("stage(") or name.split(".")[0] in staged
        ):
            yield ast.unparse(call)


def test_no_source_writes_a_file_past_the_one_function():
    sources = (path for folder in SOURCES for path in (ROOT / folder).rglob("*.py"))
    writes = {path.relative_to(ROOT).as_posix(): list(unstaged_writes(path.read_text("utf-8"))) for path in sources}
    assert {name: calls for name, calls in writes.items() if calls and name not in OWN_FILES} == {}


@pytest.mark.parametrize(
    "source", ["out.write_bytes(b)", "open(out, 'w')", "out.open(mode='ab')", "shutil.copy(a, out)", "a.replace(out)"]
)
def test_that_search_sees_each_way_of_writing(source):
    assert list(unstaged_writes(source))


@pytest.fixture
def run(command, local):
    return lambda *words: command("--db", local.register.database.path, *words)


def test_the_offices_file_is_kept_and_named_and_a_repeated_export_adds_nothing(run, local):
    out = files.folder(local.folder / "out")
    (out / "points.csv").write_bytes(b"the office's own")
    first = run("export", "all", out)
    (kept,) = out.glob("points 2*.csv")
    assert first.status == 0 and str(kept) in first.err and kept.read_bytes() == b"the office's own"
    names = sorted(out.iterdir())
    again = run("export", "all", out)
    assert (again.status, again.err, sorted(out.iterdir())) == (0, "", names)
    assert HOME in (out / "points.csv").read_text("utf-8")


@pytest.mark.parametrize("name", ["points.csv", "b?ackup #1%.csv" if sys.platform != "win32" else "backup #1%.csv"])
def test_a_backup_is_neither_replaced_nor_renamed_whatever_its_name(run, local, name):
    path = backups.backup(local.register, files.folder(local.folder / "out") / name)
    data = path.read_bytes()
    assert "it is a database" in run("template", "points", path).err
    assert run("export", "all", path.parent).status == (name == "points.csv")
    assert path.read_bytes() == data


def test_a_damaged_register_and_the_files_beside_a_register_are_left_alone(local):
    live = local.register.database.path
    damaged = local.file(backups.backup(local.register, local.folder / "b.sqlite").read_bytes()[:5000], "cut.pdf")
    for path in (damaged, live, Path(f"{live}-wal"), Path(f"{live}-shm"), Path(f"{live}-journal")):
        assert "it is a database" in str(refused(files.write, path, b"new"))


@pytest.mark.skipif(sys.platform == "win32", reason="Only POSIX locks are lost that way.")
def test_looking_at_the_open_register_keeps_its_locks(local):
    live = local.register.database.path
    probe = "import fcntl, sys; fcntl.lockf(open(sys.argv[1], 'r+b'), fcntl.LOCK_EX | fcntl.LOCK_NB)"
    with local.register.write(None):
        for path in (live, Path(f"{live}-shm")):
            refused(files.write, path, b"new")
            ran = subprocess.run([sys.executable, "-c", probe, path], capture_output=True, check=False)
            assert b"BlockingIOError" in ran.stderr


def test_problems_are_not_written_over_the_file_being_read(run, local):
    path = local.file("Rodzaj;PPE;Początek\nawaria;nieznany;2025-01-01 08:00", "log.csv")
    data = path.read_bytes()
    ran = run("import", "outages", path, "--problems", local.folder / "." / "log.csv")
    assert ran.status == 1 and "being read" in ran.err and path.read_bytes() == data


@with_modes
@pytest.mark.parametrize(("folder_mode", "file_mode"), [(0o777, 0o600), (0o2770, 0o640)])
def test_personal_files_are_private_and_a_teams_folder_shares_them_with_its_group(run, local, folder_mode, file_mode):
    local.outage(FIRM)
    (out := local.folder / "share").mkdir()
    out.chmod(folder_mode)
    umask = os.umask(0o022)
    try:
        for words in (
            ("export", "all", out / "export"),
            ("letters", "issue", "--out", out / "letters"),
            ("privacy", "export", "--ppe", FIRM, "--out", out / "person"),
            ("summary", "--year", 2025, "--out", out / "board.pdf"),
            ("summary", "--year", 2025, "--out", out / "site.html"),
            ("summary", "--year", 2025, "--out", out / "site.pdf", "--publication"),
        ):
            assert run(*words).status == 0
    finally:
        os.umask(umask)
    modes = {path: stat.S_IMODE(path.stat().st_mode) for path in out.rglob("*")}
    assert {path.name for path, mode in modes.items() if mode & 0o007} == {"site.html", "site.pdf"}
    assert {mode for path, mode in modes.items() if path.is_file() and path.stem != "site"} == {file_mode}


KILLED_EXPORT = """
import os, sys, xlsxwriter
from bonifikata import main
from reports import spreadsheets
spreadsheets.ROWS_IN_MEMORY = 3
close = xlsxwriter.Workbook.close
def killed(book):
    if "points" not in book.sheetnames:
        return close(book)
    book.worksheets()[0].row_data_fh.flush()
    os._exit(9)
xlsxwriter.Workbook.close = killed
main(sys.argv[1:])
"""


def test_a_killed_export_leaves_nothing_in_the_systems_folder_and_its_own_is_cleared(run, local):
    (system := local.folder / "tmp").mkdir()
    words = ["--db", local.register.database.path, "export", "all", local.folder / "out", "--format", "xlsx"]
    variables = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(system))
    assert (
        subprocess.run([sys.executable, "-c", KILLED_EXPORT, *words], env=variables, cwd=ROOT, check=False).returncode
        == 9
    )
    (left,) = (local.folder / "home" / "temporary").iterdir()
    assert not list(system.iterdir()) and any(HOME.encode() in path.read_bytes() for path in left.iterdir())
    os.utime(left, (time.time() - 2 * 86_400,) * 2)
    assert run("imports", "list").status == 0 and not left.exists()
