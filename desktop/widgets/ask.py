"""Short messages, questions and file choosers. Their text is always plain."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from desktop import icons
from desktop.widgets.basics import restyle
from models.paths import reachable
from resources.i18n import _
from services.register import preferences


def _box(parent: QWidget | None, icon: str, colour: str, text: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.NoIcon, "Bonifikata", "", parent=parent)
    box.setIconPixmap(icons.icon(icon, colour, 32).pixmap(32))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if layout := box.layout():
        layout.setContentsMargins(18, 18, 18, 14)
    return box


def tell(parent: QWidget | None, text: str, *, warning: bool = False) -> None:
    box = _box(parent, "triangle-alert", "warn", text) if warning else _box(parent, "info", "accent", text)
    if parent is None:
        box.exec()
    else:
        box.open()


def confirm(parent: QWidget, text: str, action: str, then: Callable[[], object]) -> None:
    box = _box(parent, "circle-question-mark", "accent", text)
    agree = box.addButton(action, QMessageBox.ButtonRole.AcceptRole)
    box.finished.connect(lambda _code: then() if box.clickedButton() is agree else None)  # Once it has closed.
    back = box.addButton(_("Go back"), QMessageBox.ButtonRole.RejectRole)
    restyle(back, "primary", True)
    box.setDefaultButton(back)
    box.setEscapeButton(back)
    box.open()


def _last_folder() -> Path:
    return Path(preferences.get("folder") or Path.home())


def _remembered(name: str) -> Path | None:
    """The chosen path, whose folder the next chooser starts in."""
    if not name:
        return None
    preferences.put(folder=str(Path(name).parent))
    return reachable(Path(name))


def save_path(parent: QWidget, name: str, *suffixes: str, confirm_overwrite: bool = False) -> Path | None:
    """The first suffix is the usual one. A file in the way is kept, so only what replaces one needs to confirm."""
    filters = [f"{suffix[1:].upper()} (*{suffix})" for suffix in suffixes]
    dialog = QFileDialog(parent, _("Save as"), str(_last_folder() / name.removesuffix(suffixes[0])), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not confirm_overwrite)
    dialog.setDefaultSuffix(suffixes[0][1:])
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[filters.index(chosen)][1:]))
    path = _remembered(dialog.selectedFiles()[0]) if dialog.exec() else None
    suffix = dialog.defaultSuffix()
    dialog.deleteLater()
    if path is None or path.suffix.lower() in (*suffixes, ".db"):
        return path
    return path.with_name(f"{path.name}.{suffix}")


def open_paths(parent: QWidget, patterns: str = "*", *, many: bool = False) -> list[Path]:
    arguments = (parent, _("Open"), str(_last_folder()), f"{_('Files')} ({patterns});;{_('All files')} (*)")
    if many:
        names, _filter = QFileDialog.getOpenFileNames(*arguments)
    else:
        only, _filter = QFileDialog.getOpenFileName(*arguments)
        names = [only]
    return [path for name in names if (path := _remembered(name))]


def folder(parent: QWidget) -> Path | None:
    return _remembered(QFileDialog.getExistingDirectory(parent, _("Choose a folder"), str(_last_folder())))
