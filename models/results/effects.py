"""What a change to the facts does to accounts that already have a letter."""

from collections.abc import Callable, Sequence

from models.errors import Refusal
from models.results.questions import Effect as Effect
from resources.i18n import _

Review = Callable[[Sequence[Effect]], None]
"""Is shown a change's effects before it is stored. It raises to stop it."""


class Unconfirmed(Refusal):
    """The change moves granted amounts, and the user has not seen that yet."""

    def __init__(self, effects: Sequence[Effect]) -> None:
        super().__init__(_("This changes amounts that were already granted."))
        self.effects = effects


def accepting(seen: Sequence[Effect] = ()) -> Review:
    """Lets a change through if it has no effects, or just those that the user has seen."""

    def review(effects: Sequence[Effect]) -> None:
        if effects and list(effects) != list(seen):
            raise Unconfirmed(effects)

    return review
