"""`settle` and `summary`, each in a new process, without its start."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from benchmarks import baselines, workbook
from benchmarks.running import (
    YEAR,
    Result,
    Run,
    empty_register,
    history_file,
    in_fetches,
    located,
    register_file,
    run_command,
)

_COMMANDS = ("settle", "summary")
_RUNS = 3


@cache
def _runs(path: Path) -> dict[str, Run]:
    location = located(path)
    return {name: run_command(location, name, *YEAR, times=_RUNS, empty=empty_register()) for name in _COMMANDS}


def measure_year(folder: Path, *, per_point: bool = False) -> Iterator[Result]:
    logged, target = ("logged point by point", 3) if per_point else ("logged by area", 2)
    runs = _runs(register_file(folder, per_point=per_point))
    fetch = baselines.fetch(folder)
    for name, run in runs.items():
        yield in_fetches(f"`{name}`, {logged}", run.seconds, fetch, target, run.megabytes)


def measure_history(folder: Path) -> Iterator[Result]:
    one_year, five = _runs(history_file(folder, 1)), _runs(history_file(folder, 5))
    for name, target in zip(_COMMANDS, (1.5, 3), strict=True):
        times = five[name].seconds / one_year[name].seconds
        yield Result(
            work=f"`{name}`, five years stored",
            measured=f"{times:.1f} × one year ({five[name].seconds:.2f} s)",
            baseline=f"{one_year[name].seconds:.2f} s",
            target=f"{target} ×",
            met=times <= target,
            megabytes=five[name].megabytes,
        )


def measure_peer(folder: Path) -> Iterator[Result]:
    path = register_file(folder)
    settle, calc = _runs(path)["settle"].seconds, workbook.seconds_to_sum(path)
    yield Result("`settle` beside a LibreOffice workbook", f"{calc / settle:.1f} × as fast", f"{calc:.1f} s")
