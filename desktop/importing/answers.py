"""What the user has said so far about a file."""

from collections.abc import Iterable, Mapping
from typing import Any

from PySide6.QtCore import QObject, Signal

from models.inputs.file_questions import UNANSWERED
from services.transfer.imports.run import Preview


class Answers(QObject):
    """The grid and the questions write here; their dialog reads the file again on `changed`."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.clear()

    def clear(self) -> None:
        """For another file. Nobody is told."""
        self.options = UNANSWERED
        self.forgets = False

    def give(self, key: str, answer: object) -> None:
        """Pairs and texts are added to those given before."""
        self.options = UNANSWERED.over({key: answer}).over(self.options.given())
        self.changed.emit()

    def map(self, preview: Preview, title: str, name: str, *, join: bool = False) -> None:
        """An empty `name` leaves the column out. So are the others that hold this field, unless they are joined."""
        held = {**preview.mapping, **self.options.mapping}
        rivals = [other for other in preview.titles if name and held.get(other) == name]
        self.options = self.options.without(UNANSWERED.over({"constants": {name: ""}}))
        self.give("mapping", {**dict.fromkeys(rivals, name if join else ""), title: name})

    def withdraw(self, answer: Mapping[str, Any]) -> None:
        self.options = self.options.without(UNANSWERED.over(answer))
        self.changed.emit()

    def forget(self, adopted: Iterable[Mapping[str, Any]] = ()) -> None:
        """Read without the remembered answers. The `adopted` ones become the user's own, under those given since."""
        for remembered in adopted:
            self.options = self.options.over(remembered)
        self.forgets = True
        self.changed.emit()
