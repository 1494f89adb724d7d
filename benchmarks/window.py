"""Drives the real window and prints its times as JSON: python -m benchmarks.window REGISTER start|day"""

import json
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from statistics import median
from typing import Any
from unittest import mock

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks import clock
from benchmarks.options import SIZE
from desktop import application, tasks
from desktop.desk import Section
from desktop.widgets import questions
from models.results.questions import confirming, yes_to_all
from models.rules.calendar import HOUR
from models.rules.records import Outage, Scope, Stage
from presentation import formats

_PATIENCE = 240_000


def wait_until(condition: Callable[[], object]) -> None:
    loop = QEventLoop()
    timer = QTimer()
    timer.timeout.connect(lambda: loop.quit() if condition() else None)
    timer.start(2)
    QTimer.singleShot(_PATIENCE, timer, lambda: loop.exit(1))
    if loop.exec():
        raise TimeoutError("The window never showed what was waited for.")


def timed(action: Callable[[], object], condition: Callable[[], object]) -> float:
    began = clock.now()
    action()
    wait_until(condition)
    return clock.now() - began


def pause(seconds: float) -> None:
    end = time.perf_counter() + seconds
    wait_until(lambda: time.perf_counter() > end)


def reloaded(table: Any, before: object) -> bool:
    return table.listing is not before


def _time_storm(window: Any) -> dict[str, float]:
    """Ten lines, a fifth of the points, open for 25 hours: every point is over its limit."""
    from benchmarks import network
    from desktop.outages.form import OutageDialog  # These would count toward the start-up.

    dialog = OutageDialog(window, window.desk, scope=Scope(line="L20"))
    dialog.open()
    dialog.form.set_text("start", formats.moment(window.register.clock() - 25 * HOUR))
    for line in range(21, 30):
        pause(0.05)
        dialog.add_stage()
        dialog.picker.choose(Scope(line=f"L{line}"))
    wait_until(tasks.idle)
    text = window.screens["outages"].pane.text
    over = f"{10 * network.PER_LINE:,}".replace(",", " ")
    shown = timed(dialog.submit, lambda: f"{over} points are over a limit" in " ".join(text.toPlainText().split()))
    return {
        "storm": shown,
        "countdown": timed(lambda: window.go("dashboard"), lambda: window.screens["dashboard"].running.rows),
    }


def _time_calls(window: Any) -> dict[str, float]:
    """With a quarter of the stations off, and the dashboard working out what each will cost."""
    from benchmarks import network
    from desktop.calls.caller import CallerDialog  # These would count toward the start-up.
    from services.recording import outages

    register, stations = window.register, SIZE // network.PER_STATION
    with register.write(None) as change:
        for station in range(stations * 60 // 100, stations * 85 // 100):
            stage = Stage(register.clock() - HOUR, None, planned=False, scope=Scope(station=f"Stacja {station}"))
            outages.add(change, Outage("", (stage,)))
    window.refresh()
    wait_until(lambda: len(window.screens["dashboard"].running.rows) > 1)
    seconds: dict[str, list[float]] = {"caller": [], "call": []}
    number = SIZE * 7 // 10 + 34
    address = f"wies {number // 400} probna {number % 300}"
    for text in (f"odbiorca {number}", address, network.ppe(number)[-11:-1], "probna 9", "odb", "odbiorca 5"):
        dialog = CallerDialog(window, window.desk)
        dialog.open()
        pause(0.3)
        seconds["caller"].append(timed(partial(dialog.search.setText, text), dialog.matches.count))
        dialog.matches.setCurrentRow(0)
        logged: list[bool] = []
        dialog.accepted.connect(partial(logged.append, True))
        seconds["call"].append(timed(dialog.submit, logged.__len__))
        pause(1)
    return {name: max(times) for name, times in seconds.items()}


def _time_working_day(window: Any) -> dict[str, float]:
    ticks: list[float] = []
    timer = QTimer()
    timer.setTimerType(Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(clock.now()))
    timer.start(5)
    seconds: dict[str, list[float]] = {"first_screen": [], "screen": [], "search": [], "point": []}
    pause(1)  # No one clicks sooner.
    for key in ("first_screen", "screen"):  # The first round runs while the dashboard is still calculating.
        for name in reversed(Section):
            seconds[key].append(timed(partial(window.go, name), lambda: True))
            pause(0.3)
        wait_until(tasks.idle)
    window.go("points")
    points = window.screens["points"]
    wait_until(tasks.idle)
    for text in ("odbiorca 4711", "wies 17 probna", "00009", "stacja 19", "nie ma takiego", "o"):
        seconds["search"].append(
            timed(partial(points.table.search.setText, text), partial(reloaded, points.table, points.table.listing))
        )
        wait_until(tasks.idle)
    for row in range(1, 60, 10):
        seconds["point"].append(timed(partial(points.table.view.selectRow, row), tasks.idle))
    stalls = [later - earlier for earlier, later in pairwise(ticks)]
    changes = _time_changes(window)  # They are written on this thread, which no user's are.
    ticks.clear()
    storm = _time_storm(window)
    wait_until(tasks.idle)
    return (
        {name: max(times) for name, times in seconds.items()}
        | storm
        | changes
        | {"stall": max(*stalls, *(later - earlier for earlier, later in pairwise(ticks)))}
    )


def _time_changes(window: Any) -> dict[str, float]:
    """From the commit until the screen and the sidebar's counts have all been read again; medians of three."""
    from benchmarks import network  # These would count toward the start-up.
    from services.recording import facts

    register = window.register

    def claim(at: int) -> None:
        """From a point of a station whose outage was just logged."""
        texts = {"ppe": network.ppe(at * network.PER_STATION + 1), "received": "2025-12-29", "topic": "przerwy"}
        facts.save(register, "claims", texts)

    changes: dict[str, Callable[[int], None]] = {
        "station": lambda at: network.log_outage(register, station=f"Stacja {at}"),
        "claim": claim,
        "line": lambda at: network.log_outage(register, line=f"L{at}"),
    }
    seconds = {}
    for first, screen in ((30, "dashboard"), (40, "cases")):
        timed(partial(window.go, screen), tasks.idle)
        for name, change in changes.items():
            times = []
            for at in range(first, first + 3):
                change(at)
                times.append(timed(window.desk.changed.emit, tasks.idle))
            seconds[f"{screen} {name}"] = median(times)
    return seconds


def _time_day(window: Any) -> dict[str, float]:
    """Every question of the gate gets its yes at once."""
    from benchmarks.running import peak_megabytes

    cold = timed(lambda: None, tasks.idle)
    window.register.forget()  # So that the first visits, too, come while the years are being calculated.
    window.desk.changed.emit()
    with confirming(yes_to_all), mock.patch.object(questions, "yes_to", lambda _asked: yes_to_all):
        times = _time_working_day(window) | _time_calls(window)
    return times | {"cold": cold, "megabytes": peak_megabytes()}


def main() -> None:
    is_day = sys.argv[2] == "day"
    if is_day:
        from benchmarks.network import NOW  # It would count toward the start-up.

        mock.patch("time.time_ns", lambda: NOW * 1_000_000).start()
    qt = QApplication([])
    application.prepare_process(qt)
    controller = application.Controller(qt, "en")
    controller.start(sys.argv[1], demo=False)
    window = controller.window
    assert window is not None
    qt.processEvents()
    print(time.process_time(), flush=True)
    if is_day:
        print(json.dumps(_time_day(window)))
    tasks.drop_all()
    wait_until(tasks.idle)
    window.register.close()


if __name__ == "__main__":
    main()
