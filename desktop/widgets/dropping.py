"""Files dropped on a window."""

from pathlib import Path

from PySide6.QtGui import QDropEvent

from models.paths import reachable


def dropped_paths(event: QDropEvent) -> list[Path]:
    return [reachable(Path(url.toLocalFile())) for url in event.mimeData().urls() if url.isLocalFile()]
