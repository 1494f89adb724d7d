"""Measures each speed target beside its baseline, and prints a Markdown table. See docs/speed.md."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

from benchmarks import baselines, network, switching, workbook, years
from benchmarks.options import OPTIONS, SIZE
from benchmarks.running import (
    YEAR,
    Result,
    empty_folder,
    history_file,
    in_fetches,
    located,
    register_file,
    run_command,
    scratch_copy,
)


def measure_letters(folder: Path) -> Iterator[Result]:
    location, work = located(register_file(folder)), folder / "work"
    run = run_command(location, "letters", "issue", *YEAR, "--out", work / "out")
    issued = json.loads(run.output)["letters"]
    bare = baselines.letters(Path(issued[0]["file"]), len(issued), work)
    yield Result(
        work=f"Issuing {len(issued):,} letters",
        measured=f"{run.seconds:.1f} s ({bare / run.seconds:.2f} of the rate)",
        baseline=f"{bare:.1f} s",
        target="0.7 of the rate",
        met=0.7 * run.seconds <= bare,
        megabytes=run.megabytes,
    )


def measure_readings(folder: Path) -> Iterator[Result]:
    path = scratch_copy(register_file(folder))
    file = path.with_name("readings.csv")
    rows = network.write_readings(file)
    bare = median(baselines.iterate(file) for _each in range(3))
    run = run_command(path, "import", "consumption", file)
    yield Result(
        work=f"Importing {rows:,} readings",
        measured=f"{run.seconds:.1f} s ({bare / run.seconds:.2f} of the rate), {run.megabytes} MB",
        baseline=f"{bare:.2f} s",
        target="a tenth of the rate, 500 MB",
        met=run.seconds <= 10 * bare and run.megabytes < 500,
    )


def _import(work: str, path: Path, dataset: str, file: Path, *flags: str, most: int | None = None) -> Result:
    """`most` is the target, in baselines. Those are taken before and after, since a machine's speed drifts."""
    bare = [baselines.iterate(file) for _each in range(3)]
    run = run_command(path, "import", dataset, file, *flags)
    baseline = median(bare + [baselines.iterate(file) for _each in range(3)])
    return Result(
        work=work,
        measured=f"{run.seconds:.0f} s ({run.seconds / baseline:.0f} ×), {run.megabytes} MB",
        baseline=f"{baseline:.2f} s",
        target=f"{most} ×, 500 MB" if most else "500 MB",
        met=run.megabytes < 500 and (most is None or run.seconds <= most * baseline),
    )


def _with_points(folder: Path, size: int) -> tuple[Path, Result]:
    """A new register, and what importing its points took."""
    work = empty_folder(folder)
    network.write_points(work / "points.csv", size)
    path = work / "register.sqlite"
    return path, _import(f"Importing {size:,} points", path, "points", work / "points.csv")


def measure_points(folder: Path) -> Iterator[Result]:
    yield _with_points(folder, SIZE * 10)[1]


def _with_log(folder: Path, rows: int, *, numbered: bool = True) -> tuple[Path, Path]:
    """A register of points, and a file of separate outages."""
    path, _points = _with_points(folder, SIZE)
    network.write_outages(file := path.with_name("outages.csv"), SIZE, rows, numbered=numbered)
    return path, file


def measure_outages(folder: Path) -> Iterator[Result]:
    path, file = _with_log(folder, SIZE * 10)
    yield _import("Importing a million separate outages, numbered", path, "outages", file, most=40)


def measure_unnumbered(folder: Path) -> Iterator[Result]:
    path, file = _with_log(folder, SIZE * 10, numbered=False)
    yield _import("Importing a million separate outages, unnumbered", path, "outages", file, most=40)
    yield _import("The same file again", path, "outages", file)


def measure_corrections(folder: Path) -> Iterator[Result]:
    path, file = _with_log(folder, SIZE)
    run_command(path, "import", "outages", file)
    header, *rows = file.read_text(encoding="utf-8").splitlines()
    flags = ("--replace", "benchmark", "--confirm-unlikely")
    file.write_text("\n".join([header, *(f"{row} w lesie" for row in rows)]), encoding="utf-8")
    yield _import(f"Correcting {SIZE:,} outages with `--replace`", path, "outages", file, *flags)
    file.write_text("\n".join([header, *(f"{row} w lesie" for row in rows[::2])]), encoding="utf-8")
    covers = ("--covers", f"{network.YEAR}-01-01", f"{network.YEAR}-12-31")
    yield _import("Cancelling half of them with `--covers`", path, "outages", file, *flags, *covers)


def _until_ready(*arguments: object) -> float:
    """The process prints the processor time that it has taken."""
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.PIPE) as process:
        assert process.stdout
        spent = float(process.stdout.readline())
        return spent if OPTIONS.cpu else time.perf_counter() - began


def _in_window(path: str, work: str) -> dict[str, float]:
    done = subprocess.run([sys.executable, "-m", "benchmarks.window", path, work], stdout=subprocess.PIPE, check=True)
    figures: dict[str, float] = json.loads(done.stdout.splitlines()[-1])
    return figures


def measure_start(folder: Path) -> Iterator[Result]:
    path = scratch_copy(history_file(folder, 5))
    pairs = [
        (_until_ready("-c", baselines.BARE_WINDOW), _until_ready("-m", "benchmarks.window", path, "start"))
        for _each in range(5)
    ]
    bare, start = map(median, zip(*pairs, strict=True))
    yield Result(
        work="Start to a usable window",
        measured=f"{start:.2f} s ({start / bare:.1f} ×)",
        baseline=f"{bare:.2f} s",
        target="2.5 ×",
        met=start <= 2.5 * bare,
    )


def measure_window(folder: Path) -> Iterator[Result]:
    """With five years stored."""
    location = located(history_file(folder, 5))
    times = _in_window(location, "day")
    fetch = baselines.fetch(folder)
    megabytes = int(times["megabytes"])
    yield in_fetches("The dashboard filled after start, five years stored", times["cold"], fetch, 10, megabytes)
    for screen, shown in (("dashboard", "The dashboard"), ("cases", "The work list")):
        for change, what in (("station", "a station's outage"), ("claim", "a claim"), ("line", "a line's outage")):
            yield in_fetches(f"{shown} after {what}", times[f"{screen} {change}"], fetch, 0.5)
    clicks = {
        "first_screen": "The first visit to a screen, the slowest",
        "screen": "Changing screen, the slowest",
        "search": "Search, the slowest of six",
        "point": "Opening a point, the slowest of six",
        "caller": "With a quarter of the stations off: finding a caller, the slowest of six",
        "call": "The same: logging the call",
        "stall": "The event loop's longest stall, from the start to the storm",
    }
    yield from (in_fetches(title, times[key], fetch, 0.15) for key, title in clicks.items())
    storm = f"Logging a {SIZE // 5:,}-point storm, until it is on screen"
    yield in_fetches(storm, times["storm"], fetch, 2)


def build_registers(folder: Path) -> Iterator[Result]:
    """Measures nothing, so that a later run with `--keep` need not wait for them."""
    workbook.file_of(register_file(folder))
    register_file(folder, per_point=True)
    for stored in (1, 5):
        history_file(folder, stored)
    yield from ()


Part = Callable[[Path], Iterator[Result]]
TARGETS: dict[str, Part] = {
    "year": years.measure_year,
    "rows": lambda folder: years.measure_year(folder, per_point=True),
    "history": years.measure_history,
    "window": measure_window,
    "letters": measure_letters,
    "peer": years.measure_peer,
}
PARTS: dict[str, Part] = TARGETS | {
    "build": build_registers,
    "readings": measure_readings,
    "outages": measure_outages,
    "unnumbered": measure_unnumbered,
    "corrections": measure_corrections,
    "points": measure_points,
    "start": measure_start,
    "switching": switching.measure,
}


def main() -> None:
    if unknown := set(OPTIONS.parts) - PARTS.keys():
        sys.exit(f"No such part: {', '.join(unknown)}. There are: {', '.join(PARTS)}.")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["BONIFIKATA_HOME"] = scratch
        folder = OPTIONS.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        print(f"{SIZE:,} points on {'PostgreSQL' if OPTIONS.postgres else 'SQLite'}, seed {OPTIONS.seed}\n")
        print("| Work | Measured | Baseline | Target | Met |\n|---|---|---|---|---|")
        results = []
        for name in OPTIONS.parts or TARGETS:
            for result in PARTS[name](folder):
                print(result.as_table_row(), flush=True)
                results.append(result)
        for result in results:
            if most := result.megabytes:
                print(Result(f"Memory: {result.work}", f"{most} MB", "", "500 MB", most <= 500).as_table_row())


main()
