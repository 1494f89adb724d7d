"""Wine's folder, set up like a Polish clerk's computer, with a copy of the project in it."""

import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePath, PureWindowsPath

from scripts.wine import gaps

ROOT = Path(__file__).resolve().parents[2]
_LOCALE = "pl_PL.UTF-8"
"""Wine takes the code pages 1250 and 852 from it."""
_STAMP = "bonifikata.txt"
"""Marks a folder as this script's. Once it is set up, it names the Wine and the Python."""


def windows_path(path: PurePath) -> PureWindowsPath:
    """Wine shows the whole file system as Z:."""
    return PureWindowsPath("Z:/", *path.parts[1:])


def mirror(source: Path, names: Sequence[str], target: Path) -> None:
    """Copy the files. Others in the same top folders are removed, so that no deleted test lingers."""
    wanted = {Path(name) for name in names if (source / name).is_file()}
    for top in {name.parts[0] for name in wanted}:
        for path in list((target / top).rglob("*")):
            if path.is_file() and path.suffix != ".pyc" and path.relative_to(target) not in wanted:
                path.unlink()
    for name in wanted:
        data, copy = (source / name).read_bytes(), target / name
        if not copy.is_file() or copy.read_bytes() != data:
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(data)


class Prefix:
    def __init__(self, folder: Path, environment: Mapping[str, str]) -> None:
        self._folder = folder
        self._drive = folder / "drive_c"
        self._project = self._drive / "users" / "Łucja Żółć" / "Bonifikata"
        self._environment = {
            **{name: value for name, value in environment.items() if not name.startswith("PYTHON")},
            "WINEPREFIX": str(folder),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=;mscms,ucrtbase=n,b",
            "LOCPATH": str(folder / "locales"),
            "LC_ALL": _LOCALE,
            "TZ": "Europe/Warsaw",
        }

    def prepare(self, python: Path) -> Path:
        """Gives the interpreter to start. A set-up that was cut short is done again."""
        version, stamp = gaps.wine_version(), self._folder / _STAMP
        if not stamp.exists() and any(self._folder.glob("*")):
            sys.exit(f"{self._folder} is in other use. Name a new folder with --prefix.")
        wanted, installed = f"{version}\n{python}\n", stamp.read_text("utf-8") if stamp.exists() else ""
        if installed not in ("", wanted):
            sys.exit(f"{self._folder} was made for another Wine or Python. Delete it, or name another with --prefix.")
        has_gaps = gaps.apply_to(version)
        started = self._drive / "Python for Wine 8" / python.name if has_gaps else python
        if not installed:
            if has_gaps:
                gaps.require_tools(python.parent)
            self._folder.mkdir(parents=True, exist_ok=True)
            stamp.touch()
            self._install_windows()
            if has_gaps:
                gaps.add_libraries(python.parent, self._drive / "windows" / "system32")
                gaps.copy_python(python.parent, started.parent)
            stamp.write_text(wanted, encoding="utf-8")
        return started

    def _install_windows(self) -> None:
        (locale := self._folder / "locales" / _LOCALE).parent.mkdir(exist_ok=True)
        subprocess.run(["localedef", "-i", "pl_PL", "-f", "UTF-8", locale], check=True)
        self._quietly("wineboot", "--init")
        self._quietly("winecfg", "-v", "win10")

    def _quietly(self, *words: str) -> None:
        nowhere = subprocess.DEVNULL
        subprocess.run(["wine", *words], env=self._environment, stdout=nowhere, stderr=nowhere, check=True)

    def copy_project(self) -> None:
        """As it is on disk, committed or not. The copy has an environment of its own."""
        command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        mirror(ROOT, subprocess.check_output(command, cwd=ROOT, encoding="utf-8").split("\0"), self._project)

    def run(self, words: Sequence[str], settings: Mapping[str, str]) -> int:
        """Output goes through a pipe, since Python under Wine 8 cannot start with a Unix file as its output."""
        with subprocess.Popen(
            ["wine", *words],
            cwd=self._project,
            env={**self._environment, "PYTHONIOENCODING": "utf-8", **settings},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as process:
            assert process.stdout is not None
            for line in process.stdout:
                sys.stdout.write(line)
                sys.stdout.flush()
        return process.returncode
