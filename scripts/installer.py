"""Build dist/Bonifikata-VERSION-setup.exe, the setup program for Windows: python -m scripts.installer"""

import argparse
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from scripts import bundle

SOURCE = Path(__file__).resolve().with_name("nsis") / "setup.nsi"
_NEEDED = (Path("Bonifikata.exe"), Path("bonifikata-cli.exe"), Path("licences", "PACKAGES.txt"), bundle.VERSION_FILE)


def find_makensis() -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "."), "NSIS")  # Its own setup does not add it to the PATH.
    if path := shutil.which("makensis") or shutil.which("makensis", path=usual):
        return path
    sys.exit("makensis was not found. Install NSIS 3: from nsis.sourceforge.io, or the package nsis on Linux.")


def version_of(folder: Path) -> str:
    if missing := [str(name) for name in _NEEDED if not (folder / name).is_file()]:
        sys.exit(f"{folder} is not a finished bundle for Windows. It lacks: {', '.join(missing)}")
    return (folder / bundle.VERSION_FILE).read_text(encoding="utf-8").strip()


def file_list(folder: Path) -> list[str]:
    """All that an upgrade or the uninstaller may remove, in that order: `F file`, then `D folder`.

    The programs go first, so that nobody starts half of one; a folder comes after those within it.
    """
    paths = sorted(path.relative_to(folder) for path in folder.rglob("*"))
    files = sorted((path for path in paths if (folder / path).is_file()), key=lambda path: path.suffix != ".exe")
    folders = [path for path in reversed(paths) if (folder / path).is_dir()]
    return [f"{mark} {PureWindowsPath(path)}" for mark, group in (("F", files), ("D", folders)) for path in group]


def licence_page(folder: Path) -> str:
    """The wizard breaks lines itself, so those of an indented paragraph are joined."""
    notice, packages = (
        (folder / "licences" / name).read_text(encoding="utf-8") for name in ("NOTICE.txt", "PACKAGES.txt")
    )
    joined = re.sub(r"(?m)(?:^ +.*\n)+", lambda paragraph: " ".join(paragraph[0].split()) + "\n", notice)
    return f"{joined}\n{packages}"


def wrap(folder: Path, out: Path, *, fast: bool = False) -> Path:
    """Make the setup program of a built bundle, in the folder `out`."""
    version, listed = version_of(folder), file_list(folder)
    out.mkdir(parents=True, exist_ok=True)
    setup = out / f"Bonifikata-{version}-setup.exe"
    with tempfile.TemporaryDirectory(dir=out) as name:
        scratch = Path(name).resolve()
        (scratch / "files.txt").write_text("\n".join([*listed, ""]), encoding="utf-16", newline="\r\n")
        (scratch / "licences.txt").write_text(licence_page(folder), encoding="utf-16", newline="\r\n")
        settings = {
            "VERSION": version,
            "VERSION_NUMBERS": ".".join(map(str, bundle.version_numbers(version))),
            "BUNDLE": folder.resolve(),
            "SCRATCH": scratch,
            "ICON": bundle.ROOT / "resources" / "icons" / "bonifikata.ico",
            "KILOBYTES": math.ceil(sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1024),
            "LONGEST_NAME": max(len(line[2:]) for line in listed),
            "COMPRESSOR": "zlib" if fast else "/SOLID lzma",
        }
        command = [find_makensis(), "-V2", "-WX", "-INPUTCHARSET", "UTF8"]
        command += [*(f"-D{key}={value}" for key, value in settings.items()), str(SOURCE)]
        if subprocess.run(command, env=os.environ | {"LC_ALL": "C.UTF-8"}).returncode:  # Paths may be Polish.
            sys.exit("makensis failed; see the messages above.")
        (scratch / "setup.exe").replace(setup)
    return setup


def _build_bundle(python: Sequence[str]) -> None:
    # Python under Wine does not start if its output is a Unix file, so it gets pipes.
    command, pipe = [*python, "-m", "scripts.bundle"], subprocess.PIPE
    environment = os.environ | {"PYTHONIOENCODING": "utf-8"}  # A pipe would get Windows' code page.
    with subprocess.Popen(
        command, cwd=bundle.ROOT, env=environment, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT
    ) as build:
        for line in build.stdout or ():
            sys.stdout.buffer.write(line)
            sys.stdout.flush()
    if build.returncode:
        sys.exit("The bundle was not built; see the messages above.")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.installer", description=__doc__)
    source = parser.add_mutually_exclusive_group(required=sys.platform != "win32")
    source.add_argument("--python", metavar="COMMAND", help="on Linux, a Windows Python: \"wine 'PATH/python.exe'\"")
    source.add_argument("--bundle", metavar="DIR", type=Path, help="wrap this bundle instead of building one")
    parser.add_argument("--out", metavar="DIR", type=Path, default=bundle.FOLDER.parent, help="by default, dist")
    parser.add_argument("--fast", action="store_true", help="compress quickly, for a trial")
    options = parser.parse_args(arguments)
    find_makensis()  # Before the minutes that the bundle takes.
    if not options.bundle:
        _build_bundle(shlex.split(options.python) if options.python else [sys.executable])
    print(wrap(options.bundle or bundle.FOLDER, options.out, fast=options.fast))


if __name__ == "__main__":
    main()
