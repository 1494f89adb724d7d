"""Asking for part of a long list."""

from typing import NamedTuple


class Query(NamedTuple):
    text: str = ""
    view: str = ""
    sort: int | None = None
    descending: bool = False
    offset: int = 0
    limit: int | None = None
