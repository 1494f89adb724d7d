"""Light and dark colours, following the system unless the user chooses."""

from functools import cache
from string import Template

from PySide6.QtCore import QDir, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPalette
from PySide6.QtWidgets import QApplication

from presentation.colours import DARK, LIGHT
from resources import ROOT

_colours = dict(LIGHT)


def colour(name: str) -> QColor:
    """`name` is a `Tone`, or any other name in the palette."""
    return QColor(_colours[name or "text"])


def background(tone: str) -> QColor:
    """What stands behind a tone's colour in a badge."""
    return colour(f"{tone or 'muted'}_back")


def apply(application: QApplication, choice: str = "") -> None:
    """`choice` is light, dark, or empty for the system's."""
    dark = choice == "dark" or (not choice and application.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    _colours.update(DARK if dark else LIGHT)
    _prepare(application)
    application.setPalette(_palette())
    sheet = Template((ROOT / "style.qss").read_text("utf-8"))
    application.setStyleSheet(sheet.substitute(_colours, scheme="dark" if dark else "light"))
    # Last, since a new style brings back the system's own fonts for tables, lists, menus and messages.
    application.setFont(QFont("Lato", 10))


@cache
def _prepare(application: QApplication) -> None:
    for file in (ROOT / "fonts").glob("*.ttf"):
        QFontDatabase.addApplicationFont(str(file))
    QDir.addSearchPath("controls", str(ROOT / "icons" / "controls"))
    application.setStyle("Fusion")


def _palette() -> QPalette:
    palette = QPalette(colour("base"), colour("window"))
    role = QPalette.ColorRole
    roles_by_colour = {
        "base": (role.Base, role.Button, role.ToolTipBase),
        "stripe": (role.AlternateBase,),
        "text": (role.Text, role.WindowText, role.ButtonText, role.HighlightedText, role.ToolTipText),
        "muted": (role.PlaceholderText,),
        "selection": (role.Highlight,),
        "accent": (role.Link, role.Accent),
    }
    for name, roles in roles_by_colour.items():
        for color_role in roles:
            palette.setColor(color_role, colour(name))
    for color_role in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, color_role, colour("muted"))
    return palette
