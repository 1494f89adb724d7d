"""Run the tests and the acceptance cases under Wine: python -m scripts.wine PYTHON.EXE [-- PYTEST'S WORDS]"""

import argparse
import os
import shutil
import sys
from pathlib import Path

from scripts.wine import lending
from scripts.wine.prefix import ROOT, Prefix, windows_path


def _options(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m scripts.wine", description=__doc__)
    parser.add_argument("python", type=Path, help="python.exe of a 64-bit Python for Windows, with venv and pip")
    parser.add_argument("--only", choices=("tests", "cases"), help="needed for words to pytest")
    paths = sorted(path.parent for path in ROOT.glob("tests/cases/*/case.json"))
    parser.add_argument("--cases", type=Path, nargs="+", default=paths, help="folders, each with a case.json")
    parser.add_argument("--wheels", type=Path, help="install from this folder instead of the package index")
    parser.add_argument("--prefix", type=Path, default=ROOT / "build" / "wine", help="Wine's folder; made if absent")
    split = words.index("--") if "--" in words else len(words)
    options = parser.parse_args(words[:split])
    options.pytest = words[split + 1 :]
    if not options.python.is_file():
        parser.error(f"there is no file {options.python}")
    if options.pytest and not options.only:
        parser.error("say with --only which run the words after -- are for")
    for folder in options.cases:
        if not (folder / "case.json").is_file():
            parser.error(f"{folder} has no case.json")
    if not shutil.which("wine"):
        parser.error("Wine is not installed")
    return options


def main(words: list[str]) -> int:
    options = _options(words)
    settings = {}
    if options.wheels:  # As a URI, since pip splits this variable at spaces.
        settings = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": windows_path(options.wheels.resolve()).as_uri()}
    prefix = Prefix(options.prefix.resolve(), os.environ | settings)
    start = [str(windows_path(prefix.prepare(options.python.resolve()))), "start.py", "test", "-rfEs"]
    prefix.copy_project()
    statuses = {}
    if options.only != "cases":
        with lending.lender() as borrowing:
            statuses["tests"] = prefix.run([*start, "-m", "", *options.pytest], borrowing)
    if options.only != "tests":
        chosen = ["tests/cli/test_acceptance.py", "-m", "", "-k", "sqlite", *options.pytest]
        folders = ";".join(str(windows_path(folder.resolve())) for folder in options.cases)
        statuses["cases"] = prefix.run([*start, *chosen], {"BONIFIKATA_CASES": folders})
    for name, status in statuses.items():
        print(f"{name}: {'FAILED' if status else 'passed'}")
    return int(any(statuses.values()))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
