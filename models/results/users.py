"""The people who sign in to a server."""

from typing import NamedTuple

from models.roles import Role


class User(NamedTuple):
    name: str
    roles: tuple[Role, ...]
    active: bool
