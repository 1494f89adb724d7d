from pathlib import Path

import pytest

from models import paths
from services import files
from services.administration.opening import open_register
from tests.helpers import refused

LONG = "\\".join(["folder"] * 40)


@pytest.fixture
def windows_names(monkeypatch):
    monkeypatch.setattr(paths, "ON_WINDOWS", True)
    monkeypatch.setattr(paths, "reachable", lambda path: path)


@pytest.mark.parametrize(
    ("typed", "used"),
    [
        (r"C:\Pisma\a.pdf", r"C:\Pisma\a.pdf"),
        (rf"C:\{LONG}\a.pdf", rf"\\?\C:\{LONG}\a.pdf"),
        (rf"C:/{LONG}/b/../a.pdf", rf"\\?\C:\{LONG}\a.pdf"),
        (rf"\\nas\biuro\{LONG}", rf"\\?\UNC\nas\biuro\{LONG}"),
        (rf"\\?\C:\{LONG}", rf"\\?\C:\{LONG}"),
    ],
    ids=["short", "long", "untidy", "share", "prefixed"],
)
def test_a_long_path_gets_the_prefix_that_lifts_the_limit(typed, used):
    assert paths.with_prefix(typed) == used
    assert paths.with_prefix(paths.without_prefix(used)) == used


def test_a_folder_with_no_prefix_has_room_for_the_longest_name_that_is_put_in_it():
    folder = next(each for size in range(259, 0, -1) if paths.with_prefix(each := "C:\\" + "a" * size) == each)
    assert len(rf"{folder}\{files.safe_name('a' * 200, ' 2025-07-01 120000 (10).xlsx')}") < 260


@pytest.mark.parametrize(
    "name",
    [
        "12:30.pdf",
        "a?.pdf",
        'a".pdf',
        "a|b",
        "a\tb",
        "NUL",
        "con.pdf",
        "Aux .tar.gz",
        "LPT¹",
        "CONOUT$",
        "prn/a.pdf",
        pytest.param("a" * 256, id="long"),
    ],
)
def test_a_name_that_windows_misreads_is_refused_wherever_it_is_written(tmp_path, windows_names, name):
    path = tmp_path / name
    for refusal in (refused(files.write, path, b"new"), refused(files.folder, path), refused(open_register, str(path))):
        assert name.partition("/")[0] in str(refusal) and "Choose another." in str(refusal)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "typed", [r"C:\Pisma\Sp. z o.o.\a.pdf", r"\\nas\c$\a.pdf", r"\\?\C:\a.pdf", r"..\konto.pdf", "com10.pdf", "nullo"]
)
def test_ordinary_names_pass(windows_names, typed):
    assert paths.checked(Path(typed)) == Path(typed)
