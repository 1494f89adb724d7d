"""Which files an import reads, and what they hold."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from importers.tables import guessing
from models.errors import Problem, Refusal
from models.inputs.datasets import DATASETS
from models.inputs.file_questions import Options
from models.paths import reachable
from models.store import batches
from resources.i18n import _
from services.register.register import Register

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".xml")


def expand(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for the tables in it."""
    found: list[Path] = []
    for path in paths:
        if not path.is_dir():
            found.append(path)
        elif inside := sorted(
            each for each in path.iterdir() if each.suffix.lower() in SUFFIXES and each.name[0] not in ".~"
        ):
            found += map(reachable, inside)
        else:
            raise Refusal([Problem(_("This folder holds no files to import."), file=str(path))])
    return found


def in_folder(folder: Path) -> dict[str, list[Path]]:
    """The files that are named after their kinds. Where a kind has several, the first of SUFFIXES counts."""
    named = {each.name.lower(): each for each in folder.iterdir()} if folder.is_dir() else {}
    found = {
        dataset: [named[dataset + suffix] for suffix in SUFFIXES if dataset + suffix in named and suffix != ".txt"][:1]
        for dataset in DATASETS
    }
    if not any(found.values()):
        names = ", ".join(f"{dataset}.csv" for dataset in DATASETS)
        raise Refusal([Problem(_("This folder holds none of: {names}.", names=names), file=str(folder))])
    return {dataset: paths for dataset, paths in found.items() if paths}


def guess_dataset(register: Register, paths: Sequence[Path]) -> str | None:
    """The kind of the first file, or `all` for a folder of files named after their kinds."""
    with suppress(Refusal):
        if paths[0].is_dir() and in_folder(paths[0]):
            return "all"
    with register.read() as connection:
        saved = batches.saved_mappings(connection)
    return guessing.guess_dataset(expand(paths)[0], Options(), saved)
