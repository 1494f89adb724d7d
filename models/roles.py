"""What a user may do. On PostgreSQL the server's grants hold each role to its work."""

from enum import StrEnum


class Role(StrEnum):
    DISPATCHER = "dispatcher"
    CARE = "care"
    MANAGER = "manager"
    ADMINISTRATOR = "administrator"
