"""What the bundle holds of others' work, and the licences that must go with it."""

import os
import re
import shutil
import sys
import sysconfig
import tomllib
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
_LICENCE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)


def dependencies() -> set[str]:
    """The names of all that the program needs, with the PostgreSQL driver."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    seen: set[tuple[str, str]] = set()

    def follow(requirements: Iterable[str], chosen: str) -> None:
        for needed in map(Requirement, requirements):
            if needed.marker and not needed.marker.evaluate({"extra": chosen}):
                continue
            for name, extra in {(canonicalize_name(needed.name), extra) for extra in ("", *needed.extras)} - seen:
                seen.add((name, extra))
                follow(metadata.requires(name) or (), extra)

    follow([*project["dependencies"], *project["optional-dependencies"]["postgres"]], "")
    return {name for name, _extra in seen}


def unneeded_modules() -> list[str]:
    """Installed, but no dependency: a library's optional import must not pull the test tools into the bundle."""
    needed = dependencies()
    return sorted(
        module
        for module, owners in metadata.packages_distributions().items()
        if module.isidentifier()
        and module not in sys.stdlib_module_names
        and not (ROOT / module).is_dir()
        and needed.isdisjoint(map(canonicalize_name, owners))
    )


def _comparable(path: object) -> str:
    return os.path.normcase(os.path.abspath(str(path)))


def _owners(sources: Iterable[str]) -> dict[str, metadata.Distribution]:
    bundled = set(map(_comparable, sources))
    by_name: dict[str, metadata.Distribution] = {
        canonicalize_name(package.name): package
        for package in metadata.distributions()
        if any(_comparable(file.locate()) in bundled for file in package.files or ())
    }
    by_name.pop("bonifikata", None)
    return by_name


def _title(package: metadata.Distribution) -> str:
    about = package.metadata.json
    classified = [
        classifier.rpartition(" :: ")[2]
        for classifier in about.get("classifier", ())
        if classifier.startswith("License ::")
    ]
    stated = about.get("license_expression") or ", ".join(classified) or about.get("license") or "see its folder"
    return str(stated).strip().splitlines()[0]


def _papers(package: metadata.Distribution) -> Iterator[tuple[Path, Path]]:
    """Licence files and lists of built-in components, each with a place that keeps its namesakes apart."""
    for file in package.files or ():
        source, (top, *rest) = Path(str(file.locate())), file.parts
        is_named = _LICENCE.search(file.name) and file.suffix not in (".py", ".pyc", ".pyi")
        if not top.endswith(".dist-info"):
            if is_named and top != "..":
                yield source, Path(file)
        elif rest[0] == "licenses":
            yield source, Path(*rest[1:])
        elif is_named or (rest[0] == "sboms" and file.suffix == ".json" and ".spdx" not in file.suffixes):
            yield source, Path(*rest)


def _pythons_licence() -> Path:
    for folder in (sys.base_prefix, sysconfig.get_path("stdlib")):
        if (file := Path(folder, "LICENSE.txt")).is_file():
            return file
    sys.exit("This Python has no LICENSE.txt, which must go into the bundle. Build with python.org's Python.")


def gather(sources: Iterable[str], target: Path) -> None:
    """Fill `target` anew with the licences of Python, and of every package that owns one of the files `sources`."""
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(ROOT / "resources" / "licences", target)
    (target / "python").mkdir()
    shutil.copyfile(_pythons_licence(), target / "python" / "LICENSE.txt")
    listed = [f"python {sys.version.split()[0]}: PSF-2.0\n"]
    for name, package in sorted(_owners(sources).items()):
        if not (papers := list(_papers(package))):
            sys.exit(f"{name} would be bundled, but it has no licence file.")
        for source, place in papers:
            (target / name / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target / name / place)
        listed.append(f"{name} {package.version}: {_title(package)}\n")
    (target / "PACKAGES.txt").write_text("".join(listed), encoding="utf-8")
