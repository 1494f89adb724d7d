"""Regenerate the manual's pictures from the demo: python -m scripts.screenshots"""

import os
import tempfile
from datetime import datetime
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from desktop import tasks
from desktop.application import Controller
from desktop.calls.caller import CallerDialog
from desktop.importing.wizard import ImportDialog
from desktop.outages.form import OutageDialog
from models.rules.calendar import WARSAW, instant
from models.rules.records import Scope
from services.demo import building as demo
from services.demo.fiction import on_station
from services.dispatch import open_outages

PICTURES = Path(__file__).resolve().parents[1] / "docs" / "images"
NOW = instant(datetime(2026, 11, 18, 10, 30, tzinfo=WARSAW))


def wait_until_idle() -> None:
    for _round in range(7):  # Longer than a progress bar lingers.
        loop = QEventLoop()
        timer = QTimer()
        timer.timeout.connect(lambda loop=loop: loop.quit() if tasks.idle() else None)
        timer.start(60)
        loop.exec()


def save_picture(widget: QWidget, name: str) -> None:
    wait_until_idle()
    widget.grab().save(str(PICTURES / f"{name}.png"))
    if isinstance(widget, QDialog):
        widget.done(0)


def take_pictures(window: Any, scratch: Path) -> None:
    window.showNormal()
    window.resize(1366, 728)
    window.statusBar().hide()  # It names this computer's user.
    for name in ("dashboard", "points", "cases", "reports"):
        window.go(name)
        save_picture(window, name)
    window.screens["reports"].tabs.setCurrentIndex(1)
    save_picture(window, "reasons")
    window.go("outages", open_outages.listed(window.register)[1].outage.id)
    save_picture(window, "outages")
    window.go("dashboard")
    window.screens["dashboard"].views.setCurrentIndex(0)
    save_picture(window, "dispatcher")
    window.go("network", "P2")
    save_picture(window, "network")
    window.screens["network"].tabs.setCurrentIndex(3)
    save_picture(window, "sheet")
    caller = CallerDialog(window, window.desk)
    caller.search.setText("amperowicz kilowatki")
    caller.show()
    save_picture(caller, "caller")
    window.go("settings")
    window.screens["settings"].tabs.setCurrentIndex(1)
    save_picture(window, "prices")
    outage = OutageDialog(window, window.desk, planned=True, scope=Scope(station="Woltowice Kościół"))
    outage.form.set_text("start", "26.11.2026 07:00")
    outage.form.set_text("end", "8 h")
    outage.show()
    save_picture(outage, "outage-form")
    window.go("bonifications")
    screen = window.screens["bonifications"]
    screen.table.search.setText(on_station(0, 15))
    save_picture(window, "bonifications")
    screen.pane.act()
    wait_until_idle()
    save_picture(next(dialog for dialog in window.findChildren(QDialog) if dialog.isVisible()), "letter")
    file = scratch / "rejestr.csv"
    file.write_text(
        "Rejestr przerw za 2026 r.\nLp.;Rodzaj przerwy;Stacja;Data;Od;Do\n1;awaria;Woltowice Zakład;03.11;22:10;1:40\n",
        encoding="utf-8",
    )
    wizard = ImportDialog(window, window.desk, [file])
    wizard.show()
    wizard.resize(1240, 680)  # Off screen, Qt's display is small.
    save_picture(wizard, "import")


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["BONIFIKATA_HOME"] = scratch
        controller = Controller(QApplication([]), "pl")
        with demo.build(clock=lambda: NOW) as register:
            controller.open(register)
            take_pictures(controller.window, Path(scratch))
            wait_until_idle()


if __name__ == "__main__":
    main()
