import pytest

from cli.common import matching_files
from models import paths
from services.administration import backups
from tests.helpers import FIRM, HOME, ppe


@pytest.fixture
def run(local, command, monkeypatch):
    monkeypatch.chdir(local.folder)
    return lambda *words: command("--db", local.register.name, *words)


@pytest.fixture
def windows_names(monkeypatch):
    monkeypatch.setattr(paths, "ON_WINDOWS", True)
    monkeypatch.setattr(paths, "reachable", lambda path: path)


def points_file(local, number, name):
    return local.file(f"PPE;Odbiorca;Napięcie;Grupa\n{ppe(number)};Nowy {number};nN;V\n", name)


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("*.csv", ["a [1].csv", "a1.csv", "b.csv"]),
        ("a?.csv", ["a1.csv"]),
        ("a [1].csv", ["a [1].csv"]),
        ("a [1]*", ["a [1].csv"]),
        ("b**.csv", ["b.csv"]),
        ("20*/*.csv", ["2025/c.csv"]),
    ],
)
def test_wildcards_match_as_on_windows(tmp_path, pattern, names):
    (tmp_path / "2025").mkdir()
    for name in ("b.csv", "a1.csv", "a [1].csv", "~$b.csv", ".hidden.csv", "2025/c.csv"):
        (tmp_path / name).touch()
    assert matching_files(tmp_path / pattern) == [paths.reachable(tmp_path / name) for name in names]


def test_import_reads_every_file_that_matches(run, local):
    for number in (71, 72):
        points_file(local, number, f"nowe {number}.csv")
    assert run("import", "points", "nowe*.csv").status == 0
    assert all(f"Nowy {number}" in run("find", "Nowy").out for number in (71, 72))


@pytest.mark.parametrize("words", [("import", "points"), ("quality", "--ppe", HOME), ("restore",)])
def test_a_wildcard_that_matches_nothing_is_refused(run, words):
    ran = run(*words, "brak*.csv")
    assert (ran.status, ran.err) == (1, "brak*.csv: There is no such file.\n")


def test_restore_takes_a_wildcard_that_matches_one_file(run, local):
    for name in ("kopia 1.sqlite", "kopia 22.sqlite"):
        backups.backup(local.register, local.folder / name)
    assert "2 files match “kopia*”" in run("restore", "kopia*").err
    assert run("restore", "kopia ?.sqlite").status == 0


def test_a_wildcard_never_picks_a_file_to_overwrite(run, local, windows_names):
    kept = local.file("old", "kopia.sqlite")
    assert "“kopia*”" in run("backup", "kopia*").err and kept.read_bytes() == b"old"


@pytest.mark.parametrize("name", ["stan 12:30", "NUL", "com1"])
@pytest.mark.parametrize(
    "line",
    [
        "backup {}.sqlite",
        "template points {}.csv",
        "export all {}",
        "demo --out {}",
        "letters issue --out {}",
        "handover --out {}.csv",
        "summary --year 2025 --out {}.pdf",
        "import points file.csv --problems {}.csv",
        "--db {}.sqlite check",
    ],
)
def test_a_name_that_windows_misreads_is_refused_before_any_work(run, local, windows_names, line, name):
    local.outage(FIRM)
    points_file(local, 71, "file.csv")
    (local.folder / "home").mkdir(exist_ok=True)  # Every start makes the data folder.
    before = sorted(local.folder.iterdir()), local.register.revision()
    ran = run(*(word.format(name) for word in line.split()))
    assert ran.status == 1 and "Windows" in ran.err and name in ran.err
    assert (sorted(local.folder.iterdir()), local.register.revision()) == before


@pytest.mark.heavy
def test_everything_works_below_a_very_long_path(local, command):
    deep = local.folder.joinpath(*["Zakład Energetyczny " * 4 + "Łódź"] * 3)
    local.outage(FIRM)
    backups.backup(local.register, copy := local.folder / "copy.sqlite")
    for words in (
        ("restore", copy),
        ("export", "all", deep / "eksport", "--format", "xlsx"),
        ("import", "points", deep / "eksport" / "poi*.xlsx"),
        ("backup", deep / "kopia.sqlite"),
        ("restore", deep / "kopia.sqlite"),
        ("letters", "confirm-last", "none"),
    ):
        ran = command("--db", deep / "rejestr.sqlite", *words)
        assert ran.status == 0 and "network" not in ran.err, ran.err
    assert (
        command("--db", deep / "rejestr.sqlite", "letters", "issue", "--out", deep / "pisma", "--year", 2025).status
        == 0
    )
    (letter,) = paths.reachable(deep / "pisma").iterdir()
    assert len(str(letter)) > 260 and letter.read_bytes().startswith(b"%PDF")
