"""The search box: type, step with the arrows, and press Enter."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from desktop import commands, tasks, theme
from desktop.dashboard.first_steps import bring_back
from desktop.desk import SIDEBAR_ITEMS, Desk, Section
from desktop.settings.screen import page_titles
from desktop.widgets.basics import Label, column
from desktop.widgets.dialog import Dialog
from models import searching
from models.errors import Progress, Refusal
from models.results.cases import Case
from models.results.lists import Hit, Matches, NoteEntry
from models.results.outages import OutageEntry
from models.results.points import PointEntry
from presentation import formats, labels, wording
from presentation.tables import letter_tables
from resources.i18n import _
from services import search


class Line(NamedTuple):
    title: str
    detail: str
    tail: str
    """A number or a key, at the right edge. It is never cut."""
    open: Callable[[], object]


class Group(NamedTuple):
    title: str
    lines: Sequence[Line]
    total: int


def _joined(*parts: str) -> str:
    return " · ".join(filter(None, parts))


def _customer(desk: Desk, entry: PointEntry, today: date) -> Line:
    has_left = entry.last_day is not None and entry.last_day < today
    ended = _("contract until {day}", day=formats.day(entry.last_day)) if has_left else ""
    detail = _joined(", ".join(filter(None, (entry.address, entry.town))), ended, entry.phone)
    name = labels.marked(entry.customer, entry.dependence)
    return Line(name, detail, entry.ppe, partial(desk.go, Section.POINTS, entry.customer_id))


def _note(desk: Desk, note: NoteEntry) -> Line:
    opening: Callable[[], object]
    match note.about:
        case "outage":
            where, opening = _("Outage"), partial(desk.go, Section.OUTAGES, note.owner_id)
        case "call":
            where, opening = _("Calls"), partial(desk.go, Section.CALLS, note.owner)
        case "shift":
            where, opening = _("Shift hand-over"), partial(commands.show_shift, desk, note.owner_id)
        case _other:
            where, opening = _("Cases"), partial(desk.go, Section.CASES, note.owner)
    when = formats.moment(formats.to_minute(note.at)) if note.at else ""
    return Line(" ".join(note.text.split()), "", _joined(where, when), opening)


def _line(desk: Desk, hit: Hit, today: date) -> tuple[str, Line]:
    """With its group's title."""
    if isinstance(hit, PointEntry):
        return _("Customers"), _customer(desk, hit, today)
    if isinstance(hit, OutageEntry):
        detail = _joined(formats.moment(hit.start), _(labels.OUTAGE_STATES[hit.state]), hit.cause)
        return _("Outages"), Line(
            hit.customer or hit.area, detail, hit.number, partial(desk.go, Section.OUTAGES, hit.id)
        )
    if isinstance(hit, NoteEntry):
        return _("Notes"), _note(desk, hit)
    if isinstance(hit, Case):
        state = _("settled") if hit.settled else _("open")
        detail = _joined(labels.case(hit), formats.day(hit.record.received), state)
        return _("Cases"), Line(hit.contract.customer, detail, hit.number, partial(desk.go, Section.CASES, hit))
    kind = labels.name(wording.TITLES, hit.document_type)
    detail = _joined(kind if hit.recipient else "", formats.day(hit.day), letter_tables.fate(hit))
    line = Line(hit.recipient or kind, detail, hit.number, partial(desk.go, Section.LETTERS, hit.number))
    return _("Letters"), line


def match_lines(desk: Desk, matches: Matches) -> Group:
    today = desk.register.when().today
    titles, lines = zip(*(_line(desk, entry, today) for entry in matches.hits), strict=True)
    return Group(titles[0], lines, matches.total)


def command_lines(desk: Desk) -> list[Line]:
    """The main actions that the user's roles allow, the screens, and the pages of the settings."""
    allowed = [action for action in commands.EVERYWHERE if action.is_allowed(desk)]
    return [
        *(Line(action.text, "", action.key, partial(action.run, desk)) for action in allowed),
        *(Line(_(entry.title), "", "", partial(desk.go, section)) for section, entry in SIDEBAR_ITEMS.items()),
        Line(_("First steps"), "", "", partial(bring_back, desk)),
        *(Line(title, _("Settings"), "", partial(desk.go, Section.SETTINGS, title)) for title in page_titles(desk)),
    ]


def matching_commands(lines: list[Line], text: str) -> list[Line]:
    """Those in which each typed word begins a word. The one that is named in full comes first."""
    typed = searching.tokens(text)
    if text.strip() and not typed:
        return []

    def fits(line: Line) -> bool:
        words = searching.tokens(f"{line.title} {line.detail}")
        return all(any(word.startswith(prefix) for word in words) for prefix in typed)

    return sorted(filter(fits, lines), key=lambda line: searching.tokens(line.title) != typed)


_ROW_HEIGHT = 30
_GAP = 10
Index = QModelIndex | QPersistentModelIndex


class _Painter(QStyledItemDelegate):
    def __init__(self, results: "Results") -> None:
        super().__init__(results)
        self._results = results

    def sizeHint(self, _option: QStyleOptionViewItem, _index: Index) -> QSize:
        return QSize(0, _ROW_HEIGHT)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        shown = self._results.shown[index.row()]
        room = option.rect.adjusted(_GAP, 0, -_GAP, 0)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour("selection"))
            painter.drawRoundedRect(option.rect.adjusted(3, 1, -3, -1), 5, 5)
        if isinstance(shown, Group):
            room.setTop(room.top() + 6)
            self._write(painter, room, _count(shown), "muted", right=True)
            self._write(painter, room, shown.title, "muted", bold=True)
        else:
            self._write(painter, room, shown.tail, "muted", right=True)
            self._write(painter, room, shown.title, "text", bold=True)
            self._write(painter, room, shown.detail, "muted")
        painter.restore()

    def _write(
        self, painter: QPainter, room: QRect, text: str, colour: str, *, bold: bool = False, right: bool = False
    ) -> None:
        """Takes the width that it used out of `room`."""
        font = QFont(self._results.font())
        font.setBold(bold)
        metrics = QFontMetrics(font)
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width())
        side = Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft
        painter.setFont(font)
        painter.setPen(theme.colour(colour))
        painter.drawText(room, side | Qt.AlignmentFlag.AlignVCenter, text)
        used = metrics.horizontalAdvance(text) + _GAP
        room.adjust(0 if right else used, 0, -used if right else 0, 0)


def _count(group: Group) -> str:
    if group.total <= len(group.lines):
        return ""
    return _("{shown} of {total}", shown=len(group.lines), total=formats.number(group.total))


class Results(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.shown: list[Group | Line] = []
        self.setAccessibleName(_("Matches"))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_Painter(self))

    def present(self, groups: Sequence[Group]) -> None:
        self.clear()
        self.shown = []
        for group in groups:
            self.shown += [group, *group.lines]
        for line in self.shown:
            item = QListWidgetItem(line.title if isinstance(line, Group) else " · ".join(filter(None, line[:3])), self)
            if isinstance(line, Group):
                item.setFlags(Qt.ItemFlag.NoItemFlags)
        self._mark(1)

    def current(self) -> Line | None:
        shown = self.shown[self.currentRow()] if self.currentRow() >= 0 else None
        return shown if isinstance(shown, Line) else None

    def step(self, by: int, *, whole_group: bool = False) -> None:
        """To the next or the previous line, or to the first line of such a group. It goes round."""
        stops = [
            at
            for at, line in enumerate(self.shown)
            if isinstance(line, Line) and (not whole_group or isinstance(self.shown[at - 1], Group))
        ][::by]
        if stops:
            self._mark(next((at for at in stops if (at - self.currentRow()) * by > 0), stops[0]))

    def _mark(self, at: int) -> None:
        if at < self.count():
            self.scrollToItem(self.item(at - 1))  # Its heading, if it is a group's first.
            self.setCurrentRow(at)


_MOST_COMMANDS = 6
_STEPS = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1, Qt.Key.Key_PageDown: 1, Qt.Key.Key_PageUp: -1}


class SearchDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, _("Search everywhere"))
        self.desk = desk
        self._commands = command_lines(desk)
        self._loader = tasks.Loader(self, self._failed)
        self._open_when_found = False
        self.box = QLineEdit(placeholderText=_("A name, address, PPE, phone, number, note or command"))
        self.box.setAccessibleName(_("Search"))
        self.box.setStyleSheet("font-size: 12pt; padding: 7px;")
        self.results = Results()
        self._nothing = Label(_("Nothing matches."), "muted")
        self._nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.results.viewport().setLayout(column(self._nothing))
        keys = Label(_("↑ ↓ choose · PgDn next group · Enter opens · Esc closes"), "muted")
        self.arrange(column(self.box, (self.results, 1)), keys, width=820, height=560, headed=False)
        self.box.textChanged.connect(self._search)
        self.results.itemClicked.connect(lambda _item: self._open_current())
        self._show([self._matching_commands("")])

    def _matching_commands(self, text: str) -> Group:
        lines = matching_commands(self._commands, text)
        return Group(_("Commands"), lines[:_MOST_COMMANDS] if text.strip() else lines, len(lines))

    def _search(self, text: str) -> None:
        def find(progress: Progress) -> list[Group]:
            matcheses = search.everywhere(self.desk.register, text, progress=progress)
            groups = [match_lines(self.desk, matches) for matches in matcheses]
            groups.insert(sum(matches.is_exact for matches in matcheses), self._matching_commands(text))
            return groups

        self._open_when_found = False
        self._loader.load(find, self._show)

    def _show(self, groups: list[Group]) -> None:
        self.notice.say()
        self.results.present([group for group in groups if group.lines])
        self._nothing.setVisible(not self.results.count())
        if self._open_when_found:
            self._open_when_found = False
            self._open_current()

    def _failed(self, refusal: Refusal) -> None:
        """The commands need no register."""
        self._open_when_found = False
        self._show([self._matching_commands(self.box.text())])
        self.notice.say(refusal)

    def _open_current(self) -> None:
        if line := self.results.current():
            self._loader.stop()
            self.accept()
            line.open()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _STEPS:
            self.results.step(_STEPS[key], whole_group=key in (Qt.Key.Key_PageDown, Qt.Key.Key_PageUp))
        elif key not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self._loader.task:
            self._open_when_found = True  # What is listed still answers an earlier text.
        else:
            self._open_current()
