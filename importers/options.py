"""What the user says about a file that can be read in several ways."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Options:
    """The user's answers. Empty ones are worked out from the file, or asked for."""

    ppe: str = ""
    mapping: Mapping[str, str] = field(default_factory=dict)
    """From a header in the file to a field's name; an empty name leaves the column out."""
    sheet: str = ""
    encoding: str = ""
    decimal: str = ""  # comma or point
    stamps: str = ""  # start or end
    values: str = ""  # kwh, mwh, kw or total
    days: str = ""  # inclusive or midnight
