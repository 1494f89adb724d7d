"""The log of unexpected errors, and of messages that had no console. It never holds variables' values or passwords."""

import re
import traceback
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from resources import VERSION
from services.register import preferences

_LARGEST = 2**20


def record(error: BaseException) -> Path:
    return note("".join(traceback.format_exception(error)))


def note(message: str) -> Path:
    path = preferences.home() / "bonifikata.log"
    text = re.sub(r"(://[^:/@\s]*:)\S*@|(password ?[=:] ?)\S+", r"\1\2***", message)
    with suppress(OSError):
        if path.exists() and path.stat().st_size > _LARGEST:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="replace") as file:
            file.write(f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} Bonifikata {VERSION}\n{text}\n")
    return path
