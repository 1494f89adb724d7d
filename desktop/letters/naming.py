"""Names the letters that a question is about."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets.questions import busy
from presentation import formats
from resources.i18n import n_
from services.documents import archive


def name_letters(parent: QWidget, desk: Desk, letter_ids: Sequence[int], then: Callable[[str], object]) -> None:
    """`then` gets a sentence with their numbers."""

    def say(numbers: list[str]) -> None:
        listed = formats.first_few(numbers)
        then(
            n_(
                "This concerns letter {numbers}.",
                "This concerns {count} letters: {numbers}.",
                len(numbers),
                numbers=listed,
            )
        )

    busy(parent, lambda _progress: archive.numbers(desk.register, letter_ids), say)
