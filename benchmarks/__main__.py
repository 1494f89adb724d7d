"""Measures each speed target beside its baseline, and prints a Markdown table. See docs/speed.md."""

import argparse
import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from statistics import median

from benchmarks import baselines, clock, network, years
from benchmarks.running import (
    SIZE,
    YEAR,
    Result,
    empty_folder,
    history_file,
    register_file,
    run_cold,
    run_command,
    scratch_copy,
)
from scripts.cluster import Cluster


def measure_growth(folder: Path) -> Iterator[Result]:
    for name in ("settle", "summary"):
        small, usual, large = (
            run_cold(register_file(folder, size), name, *YEAR, times=3) for size in (SIZE // 10, SIZE, SIZE * 10)
        )
        first_step = usual.seconds / small.seconds
        second_step = large.seconds / usual.seconds
        measured = (
            f"{small.seconds:.2f} s and {large.seconds:.1f} s (steps {first_step:.1f} × and {second_step:.1f} ×), "
            f"{large.megabytes} MB"
        )
        yield Result(
            work=f"`{name}` at 10,000 and a million points, cold",
            measured=measured,
            baseline=f"{usual.seconds:.2f} s",
            target="12 × a step, 2 GB",
            met=max(first_step, second_step) <= 12 and large.megabytes < 2048,
        )


def measure_letters(folder: Path) -> Iterator[Result]:
    path = scratch_copy(register_file(folder))
    run = run_command(path, "letters", "issue", *YEAR, "--out", path.with_name("out"))
    issued = json.loads(run.output)["letters"]
    bare = baselines.letters(Path(issued[0]["file"]), len(issued), path.parent)
    yield Result(
        work=f"Issuing {len(issued):,} letters",
        measured=f"{run.seconds:.1f} s ({bare / run.seconds:.2f} of the rate)",
        baseline=f"{bare:.1f} s",
        target="half the rate",
        met=run.seconds <= 2 * bare,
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
    bare = Path(shutil.copy(path, path.with_name("bare.sqlite")))
    yield _import("Importing a million separate outages, numbered", path, "outages", file, most=40)
    with closing(sqlite3.connect(bare)) as connection:
        query = "SELECT name FROM sqlite_master WHERE type = 'trigger' AND instr(sql, 'changed_point')"
        for (name,) in connection.execute(query).fetchall():
            connection.execute(f"DROP TRIGGER {name}")
    yield _import("The same, without the triggers that note changes", bare, "outages", file)


def measure_unnumbered(folder: Path) -> Iterator[Result]:
    path, file = _with_log(folder, SIZE * 10, numbered=False)
    yield _import("Importing a million separate outages, unnumbered", path, "outages", file, most=40)
    yield _import("The same file again", path, "outages", file)


def measure_corrections(folder: Path) -> Iterator[Result]:
    path, file = _with_log(folder, SIZE)
    run_command(path, "import", "outages", file)
    header, *rows = file.read_text(encoding="utf-8").splitlines()
    flags = ("--replace", "benchmark", "--confirm-unlikely")
    file.write_text("\n".join([header, *(f"{row} (poprawka)" for row in rows)]), encoding="utf-8")
    yield _import(f"Correcting {SIZE:,} outages with `--replace`", path, "outages", file, *flags)
    file.write_text("\n".join([header, *(f"{row} (poprawka)" for row in rows[::2])]), encoding="utf-8")
    covers = ("--covers", f"{network.YEAR}-01-01", f"{network.YEAR}-12-31")
    yield _import("Cancelling half of them with `--covers`", path, "outages", file, *flags, *covers)


def _until_ready(*arguments: object) -> float:
    """The process prints the processor time that it has taken."""
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.PIPE) as process:
        assert process.stdout
        spent = float(process.stdout.readline())
        return spent if clock.VARIABLE in os.environ else time.perf_counter() - began


def _in_window(path: Path, work: str) -> dict[str, float]:
    done = subprocess.run([sys.executable, "-m", "benchmarks.window", path, work], stdout=subprocess.PIPE, check=True)
    found: dict[str, float] = json.loads(done.stdout.splitlines()[-1])
    return found


def _in_milliseconds(found: dict[str, float], titles: dict[str, str], target: int) -> Iterator[Result]:
    for key, title in titles.items():
        yield Result(title, f"{found[key] * 1000:.0f} ms", target=f"{target} ms", met=found[key] * 1000 <= target)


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


def measure_changes(folder: Path) -> Iterator[Result]:
    found = _in_window(scratch_copy(history_file(folder, 5)), "changes")
    yield Result("The dashboard filled, cold", f"{found['cold']:.1f} s")
    titles = {
        f"{screen} {change}": f"{shown} up to date after {what}"
        for screen, shown in (("dashboard", "The dashboard"), ("cases", "The work list"))
        for change, what in (("station", "a station's outage"), ("claim", "a claim"), ("line", "a line's outage"))
    }
    yield from _in_milliseconds(found, titles, 300)


def measure_window(folder: Path) -> Iterator[Result]:
    found = _in_window(scratch_copy(history_file(folder, 5)), "day")
    yield Result(
        work="Logging the storm, until its effects are on screen",
        measured=f"{found['storm']:.2f} s",
        target="2 s",
        met=found["storm"] <= 2,
    )
    yield Result("Then opening the dashboard, until its countdown shows", f"{found['countdown'] * 1000:.0f} ms")
    titles = {
        "search": "Search, the slowest of six",
        "point": "Opening a point, the slowest of six",
        "screen": "Changing screen, the slowest",
        "first_screen": "The first visit to a screen while the years are being calculated, the slowest",
        "stall": "The event loop's longest stall in all of the above",
        "caller": "With 500 open outages: finding a caller, the slowest of six",
        "call": "With 500 open outages: logging the call, the slowest of six",
    }
    yield from _in_milliseconds(found, titles, 100)


def measure_server(folder: Path) -> Iterator[Result]:
    path = register_file(folder)
    cluster = Cluster()
    try:
        url = cluster.new_database()
        run_command(url, "server", "move", path)
        on_file, on_server = (run_cold(location, "settle", *YEAR, times=3) for location in (path, url))
    finally:
        cluster.remove()
    assert on_server.output == on_file.output
    yield Result(
        work="`settle` on PostgreSQL, cold",
        measured=f"{on_server.seconds:.2f} s ({on_server.seconds / on_file.seconds:.1f} ×)",
        baseline=f"{on_file.seconds:.2f} s",
        target="2 ×",
        met=on_server.seconds <= 2 * on_file.seconds,
    )


PARTS: dict[str, Callable[[Path], Iterator[Result]]] = {
    "year": years.measure_year,
    "rows": lambda folder: years.measure_year(folder, per_point=True),
    "history": years.measure_history,
    "growth": measure_growth,
    "server": measure_server,
    "letters": measure_letters,
    "readings": measure_readings,
    "outages": measure_outages,
    "unnumbered": measure_unnumbered,
    "corrections": measure_corrections,
    "points": measure_points,
    "start": measure_start,
    "changes": measure_changes,
    "window": measure_window,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of: {', '.join(PARTS)}")
    parser.add_argument("--keep", type=Path, help="a folder in which the generated registers are kept for next time")
    parser.add_argument("--cpu", action="store_true", help="count processor time, on a machine that others keep busy")
    parser.add_argument("--quick", action="store_true", help="one warm run instead of three")
    options = parser.parse_args()
    if options.quick:
        os.environ[years.QUICK] = "1"
    if options.cpu:
        os.environ[clock.VARIABLE] = "1"
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["BONIFIKATA_HOME"] = scratch
        folder = options.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        print("| Work | Measured | Baseline | Target | Met |\n|---|---|---|---|---|")
        for name in options.parts or PARTS:
            for result in PARTS[name](folder):
                print(result.as_table_row(), flush=True)


main()
