"""Asking for part of a long list."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")


class Query(NamedTuple):
    text: str = ""
    view: str = ""
    """One of the list's named filters; empty for all."""
    order: str = ""
    """The field to sort by; empty for the list's usual order."""
    descending: bool = False
    offset: int = 0
    limit: int | None = None


@dataclass(frozen=True)
class Paged(Generic[T]):
    items: Sequence[T]
    total: int
    """How many match in all."""
