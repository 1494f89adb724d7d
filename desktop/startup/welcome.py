"""The first start, and the way on when a register cannot be opened."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QPushButton

from desktop import icons
from desktop.desk import WAIT
from desktop.startup import connection
from desktop.widgets import ask
from desktop.widgets.basics import Label, Part, button, card, column, row, scrolled
from desktop.widgets.dialog import Dialog
from desktop.widgets.questions import busy
from models.errors import Progress
from resources import ROOT
from resources.i18n import _
from services.administration.backups import restore_at
from services.administration.opening import open_register
from services.register import preferences
from services.register.register import Register


def build_demo(progress: Progress) -> Register:
    from services.demo import building as demo  # Slow to load, and most starts need no demo.

    return demo.build(progress=progress)


def _picture(icon: QIcon, size: int) -> Label:
    made = Label(wrap=False)
    made.setPixmap(icon.pixmap(QSize(size, size), made.devicePixelRatio()))
    return made


def _banner() -> QFrame:
    """What the program is for."""
    name = Label("Bonifikata", "title", wrap=False)
    layout = column(_picture(QIcon(str(ROOT / "icons" / "bonifikata.svg")), 64), name, margin=26)
    layout.addWidget(Label(_("Outages, limits, bonifications and letters for distribution operators.")))
    layout.addStretch(1)
    for icon, text in (
        ("zap-off", _("Log an outage in seconds")),
        ("coins", _("See who is owed what, and why")),
        ("mail", _("Issue letters ready for the post")),
        ("chart-column", _("Publish SAIDI and SAIFI")),
    ):
        layout.addSpacing(6)
        line = row(_picture(icons.icon(icon, "highlight", 18), 18), (Label(text), 1))
        line.setSpacing(10)
        layout.addLayout(line)
    made = QFrame()
    made.setObjectName("banner")
    made.setFixedWidth(290)
    made.setLayout(layout)
    return made


def _way_in(icon: str, title: str, text: str, action: QPushButton) -> QFrame:
    words = column(Label(title, "heading"), Label(text, "muted"), row(action, None))
    layout = row(column(_picture(icons.icon(icon, "accent", 28), 28), None), (words, 1), margin=6)
    layout.setSpacing(14)
    return card(layout)


class Welcome(Dialog):
    def __init__(self, opened: Callable[[Register], object], location: str = "", problem: str = "") -> None:
        super().__init__(None, "Bonifikata")
        self._opened = opened
        self._location = location
        self.demo_button = button(_("See the demo"), lambda: busy(self, build_demo, self.finish))
        self.own_button = button(
            _("Set up my operator"),
            lambda: connection.open_file(self, self.finish, preferences.default_location()),
            primary=not problem,
        )
        own_text = _("Six steps lead from the operator's name and address to the first letter.")
        demo = _("A fictitious operator with five years of history. Nothing you do there touches your own data.")
        ways = column(
            *(self._way_back(f"{location}\n{problem}") if problem else [Label(_("Where shall we start?"), "title")]),
            _way_in("list-checks", _("Your operator"), own_text, self.own_button),
            _way_in("book-open", _("Demo"), demo, self.demo_button),
            None,
            Label(_("Do you have a register already?"), "muted"),
            row(*connection.open_register_buttons(self, self.finish, location), None),
            margin=12,
        )
        ways.setSpacing(10)
        self.arrange(row(_banner(), (scrolled(ways), 1)), width=860, height=550 if problem else 440, headed=False)
        (self._retry_button if problem else self.own_button).setFocus()

    def _way_back(self, problem: str) -> list[Part]:
        said = Label(problem, "bad")
        said.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._retry_button = button(_("Try again"), self._retry, primary=True)
        return [
            Label(_("The register cannot be opened"), "title"),
            said,
            row(self._retry_button, button(_("Restore a backup…"), self._restore), None),
        ]

    def finish(self, register: Register) -> None:
        self._opened(register)
        self.accept()

    def _retry(self) -> None:
        if not Path(self._location).exists():
            return  # Opening it would make a new, empty register in its place.
        busy(self, lambda _progress: open_register(self._location, wait=WAIT), self.finish)

    def _restore(self) -> None:
        if paths := ask.open_paths(self, "*.sqlite"):
            busy(
                self,
                lambda progress: restore_at(self._location, paths[0], progress=progress),
                lambda _done: self._retry(),
            )
