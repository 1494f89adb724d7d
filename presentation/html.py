"""All HTML comes from the templates in `resources/templates`, which escape every value."""

from functools import cache
from typing import TYPE_CHECKING

from resources import ROOT

if TYPE_CHECKING:
    from jinja2 import Template


@cache
def template(name: str) -> "Template":
    from jinja2 import Environment, StrictUndefined  # Slow to load, and few commands need it.

    source = (ROOT / "templates" / f"{name}.html").read_text(encoding="utf-8")
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(source)
