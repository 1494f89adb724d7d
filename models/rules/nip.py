"""A NIP tells who a customer is only if it is a real one."""

import re

from stdnum.pl import nip


def identifying(text: str) -> str:
    """Its ten digits, or nothing for a filler: one with a wrong check digit, or one digit repeated."""
    digits = re.sub(r"[^0-9]", "", text)
    return digits if len(set(digits)) > 1 and nip.is_valid(digits) else ""
