from pathlib import PurePosixPath

import pytest

from scripts import cluster as postgres
from scripts.wine import gaps, lending
from scripts.wine.__main__ import main
from scripts.wine.prefix import Prefix, mirror, windows_path
from services.administration.opening import open_register
from tests.helpers import refused


def test_a_path_is_named_as_wine_shows_it():
    assert str(windows_path(PurePosixPath("/srv/Łódź/a b"))) == "Z:\\srv\\Łódź\\a b"


def test_the_copy_loses_deleted_sources_and_keeps_its_environment(tmp_path):
    for name in ("old/tests/gone.py", "old/tests/a.py", "old/.venv/kept", "new/tests/a.py", "new/start.py"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(name.encode())
    mirror(tmp_path / "new", ["tests/a.py", "tests/gone.py", "start.py", ""], copy := tmp_path / "old")
    assert {path.name: path.read_bytes() for path in copy.rglob("*") if path.is_file()} == {
        "a.py": b"new/tests/a.py",
        "start.py": b"new/start.py",
        "kept": b"old/.venv/kept",
    }


@pytest.mark.parametrize(
    ("name", "said"), [("system.reg", "in other use"), ("bonifikata.txt", "another Wine or Python")]
)
def test_a_folder_made_for_something_else_is_left_alone(tmp_path, monkeypatch, name, said):
    monkeypatch.setattr(gaps, "wine_version", lambda: "wine-10.0")
    (tmp_path / name).write_bytes(b"wine-8.0")
    with pytest.raises(SystemExit, match=said):
        Prefix(tmp_path, {}).prepare(tmp_path / "python.exe")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {name: b"wine-8.0"}


def test_gaps_are_filled_up_to_wine_8():
    versions = ("wine-7.22", "wine-8.0 (Debian 8.0~repack-4)", "wine-9.0", "wine-10.0")
    assert [gaps.apply_to(version) for version in versions] == [True, True, False, False]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("absent.exe", "there is no file absent.exe"),
        ("python.exe --cases .", "has no case.json"),
        ("python.exe -- -x", "say with --only"),
    ],
)
def test_a_wrong_command_line_is_refused(tmp_path, monkeypatch, capsys, line, said):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "python.exe").touch()
    with pytest.raises(SystemExit):
        main(line.split())
    assert said in capsys.readouterr().err


def test_a_borrowed_postgres_cluster_serves_stops_and_goes(cluster, monkeypatch):
    with lending.lender() as settings:
        if postgres.binaries():  # Otherwise this run is itself a borrower.
            monkeypatch.setenv(lending.VARIABLE, settings[lending.VARIABLE])
        borrowed = lending.Borrowed()
        url = borrowed.new_database()
        borrowed.stop()
        assert "no connection" in str(refused(open_register, url))
        borrowed.start()
        with open_register(url) as register:
            assert register.on_server and (borrowed.folder / "log").is_file()
        borrowed.remove()
    assert not borrowed.folder.exists()
