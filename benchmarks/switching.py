"""A network with a switch for every ten points: a year of its operations, one more, and its diagram."""

import random
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks import baselines, clock, network
from benchmarks.network import NOW, PER_LINE, PER_STATION, YEAR
from benchmarks.options import SEED, SIZE
from benchmarks.running import Result, empty_folder, in_fetches, run_command
from models.results.network import Diagram
from models.results.questions import confirming, yes_to_all
from models.rules.calendar import DAY, MINUTE, SECOND, day_start, utc
from models.rules.records import Operation
from services.administration.opening import open_register
from services.dispatch import diagram
from services.switching import operating

_STATIONS, _PER_FEEDER, _FUSES = SIZE // PER_STATION, PER_LINE // PER_STATION, 4


def _write_network(path: Path) -> None:
    """Each station hangs on one of the few before it. Four circuits have fuses, and lines meet at open points."""
    pick, rows = random.Random(SEED), ["Od;Do;Łącznik;Stan normalny", ";GPZ;WE;"]
    for station in range(_STATIONS):
        place = station % _PER_FEEDER
        feeding = f"Stacja {station - pick.randint(1, min(3, place))}" if place else "GPZ"
        rows.append(f"{feeding};Stacja {station};Q{station};")
        rows += [f"Stacja {station};Stacja {station}/{circuit};F{station}-{circuit};" for circuit in range(_FUSES)]
        if place == _PER_FEEDER - 1 and station > _PER_FEEDER:
            rows.append(f"Stacja {station};Stacja {station - _PER_FEEDER};T{station};otwarty")
    path.write_text("\n".join(rows), encoding="utf-8")


def _write_operations(path: Path) -> None:
    """As many as points. One opening in thirty is on a line, and the rest are fuses."""
    pick, first = random.Random(SEED), day_start(date(YEAR, 1, 2))
    operations = []
    for _each in range(SIZE // 2):
        station, start = pick.randrange(_STATIONS), first + pick.randrange(355 * DAY // SECOND) * SECOND
        switch = f"Q{station}" if pick.random() < 1 / 30 else f"F{station}-{pick.randrange(_FUSES)}"
        operations += [(start, switch, "WYŁ"), (start + pick.randrange(60, 4 * 3600) * SECOND, switch, "ZAŁ")]
    rows = (f"{utc(at).isoformat(' ')};{switch};{state}" for at, switch, state in sorted(operations))
    path.write_text("\n".join(["Czas;Łącznik;Stan", *rows]), encoding="utf-8")


def _seconds(work: Callable[[], object]) -> float:
    began = clock.now()
    work()
    return clock.now() - began


def _slowest_frame(shown: Diagram) -> float:
    from PySide6.QtCore import QPointF
    from PySide6.QtWidgets import QApplication

    from desktop import theme
    from desktop.network.diagram import DiagramView

    theme.apply(QApplication([]), "light")
    view = DiagramView()
    view.resize(1000, 600)
    view.present(shown)
    view.grab()
    frames = []
    for zoom in (1, 0.8, 0.4, 0.1):
        view.zoom_by(zoom)
        for _each in range(20):
            view.pan(QPointF(-5, -40))
            frames.append(_seconds(view.grab))
    return max(frames)


def measure(folder: Path) -> Iterator[Result]:
    work = empty_folder(folder)
    path = work / "register.sqlite"
    for kind, write in (
        ("points", partial(network.write_points, size=SIZE)),
        ("network", _write_network),
        ("switching", _write_operations),
    ):
        write(work / f"{kind}.csv")
        run = run_command(path, "import", kind, work / f"{kind}.csv")
    fetch = baselines.fetch(folder)
    yield in_fetches(f"Importing and deriving a year of {SIZE:,} operations", run.seconds, fetch, 20, run.megabytes)
    with open_register(str(path), clock=lambda: NOW) as register, confirming(yes_to_all):
        register.daily_backup()
        shown = diagram.present(register)
        feeders = [f"Q{station}" for station in range(0, _STATIONS, _STATIONS // 5)]
        effects = [_seconds(partial(operating.consequence, register, switch, False, NOW)) for switch in feeders]
        yield in_fetches(f"The effect of opening a line of {PER_LINE:,} points", median(effects), fetch, 0.2)
        openings = (Operation(NOW - MINUTE, switch, False) for switch in feeders)
        recorded = median(_seconds(partial(operating.record, register, opening)) for opening in openings)
        yield Result("Recording it", f"{recorded / fetch:.2f} F ({recorded:.2f} s)")
        redrawn = _seconds(partial(diagram.present, register))
        yield Result("Reading the diagram again", f"{redrawn / fetch:.2f} F ({redrawn:.2f} s)")
    yield in_fetches("Panning the diagram, the slowest frame at four zooms", _slowest_frame(shown), fetch, 0.15)
