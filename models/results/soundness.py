"""What checking a register found."""

from typing import NamedTuple


class Soundness(NamedTuple):
    letters: int
    problems: list[str]
