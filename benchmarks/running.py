"""The generated registers, and timing a command on one."""

import atexit
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmarks import clock, history, network
from benchmarks.options import OPTIONS, SEED, SIZE
from models.rules.calendar import day_of
from scripts.cluster import Cluster
from services.administration.opening import open_register
from services.register import preferences
from services.register.register import system_clock

YEAR = ("--year", network.YEAR, "--as-of", "2025-12-30", "--json")
_MEASURED = """
import contextlib, io, sys, bonifikata
from benchmarks import clock
empty, location, *words = sys.argv[1:]
if empty:
    import holidays
    with contextlib.redirect_stdout(io.StringIO()):
        bonifikata.main(["--db", empty, *words])
began = clock.now()
status = bonifikata.main(["--db", location, *words])
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(clock.now() - began, int(peak.split()[1]) // 1024, file=sys.stderr)
sys.exit(status)
"""


class Result(NamedTuple):
    work: str
    measured: str
    baseline: str = ""
    target: str = ""
    met: bool | None = None
    megabytes: int = 0
    """For the row on memory."""

    def as_table_row(self) -> str:
        verdict = {None: "", True: "yes", False: "**missed**"}[self.met]
        return f"| {' | '.join((self.work, self.measured, self.baseline, self.target, verdict))} |"


def in_fetches(work: str, seconds: float, fetch: float, target: float, megabytes: int = 0) -> Result:
    measured = f"{seconds / fetch:.2f} F ({seconds:.2f} s)"
    return Result(work, measured, f"{fetch:.2f} s", f"{target} F", seconds <= target * fetch, megabytes)


class Run(NamedTuple):
    seconds: float
    megabytes: int
    output: bytes


def peak_megabytes() -> int:
    """Of this process."""
    status = Path("/proc/self/status").read_text("utf-8")
    return int(status.partition("VmHWM:")[2].split()[0]) // 1024


def run_command(location: object, *words: object, times: int = 1, empty: str = "") -> Run:
    """The whole process, as the median of `times`. With an `empty` register, a first run on that takes its start."""
    runs = []
    for _each in range(times):
        began = clock.now()
        arguments = map(str, (empty, location, *words))
        done = subprocess.run([sys.executable, "-c", _MEASURED, *arguments], capture_output=True, check=True)
        seconds, megabytes = done.stderr.split()[-2:]
        runs.append(Run(float(seconds) if empty else clock.now() - began, int(megabytes), done.stdout))
    return sorted(runs)[times // 2]


def register_file(folder: Path, *, per_point: bool = False) -> Path:
    path = folder / f"{SIZE}-seed-{SEED}{'-per-point' if per_point else ''}.sqlite"
    if not path.exists():
        network.build(path, SIZE, per_point=per_point)
    return path


def history_file(folder: Path, years: int) -> Path:
    path = folder / f"{SIZE}-seed-{SEED}-{years}-year{'s' * (years > 1)}.sqlite"
    if not path.exists():
        history.build(path, SIZE, years)
    return path


def empty_folder(folder: Path) -> Path:
    work = folder / "work"
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir()
    return work


def scratch_copy(source: Path) -> Path:
    """Its daily backups seem taken, so that no row pays for one."""
    path = Path(shutil.copy(source, empty_folder(source.parent)))
    (backups := path.with_name(f"{path.name}.backups")).mkdir()
    for at in (network.NOW, system_clock()):
        (backups / f"daily-{day_of(at)}.sqlite").touch()
    return path


@cache
def _cluster() -> Cluster:
    cluster = Cluster()
    atexit.register(cluster.remove)
    return cluster


def located(source: Path) -> str:
    """A copy to work on, in the chosen database."""
    path = scratch_copy(source)
    if not OPTIONS.postgres:
        return str(path)
    url = _cluster().new_database()
    run_command(url, "server", "move", path)
    return url


@cache
def empty_register() -> str:
    location = _cluster().new_database() if OPTIONS.postgres else str(preferences.home() / "empty.sqlite")
    open_register(location).close()
    return location
