"""What the import wizard asks when a file does not say it."""

from collections.abc import Mapping
from dataclasses import replace

from desktop.widgets.dialog import REASON
from models.inputs.fields import YES_NO, Choice, Field
from models.inputs.shared_fields import PPE
from resources.i18n import N_
from services.transfer.imports.run import Options


def _question(name: str, label: str, *options: tuple[str, str]) -> Field:
    """`options` are pairs of a word and its label."""
    choices = [Choice("", "", N_("from the file"))]
    choices += [Choice(word, word, text) for word, text in options]
    return Field(name, "", label, "choice", choices=tuple(choices))


QUESTIONS = (
    replace(PPE, required=False, label=N_("PPE, if the file has none")),
    _question(
        "stamps", N_("A stamp marks"), ("start", N_("the start of a reading")), ("end", N_("the end of a reading"))
    ),
    _question(
        "values",
        N_("Values are"),
        ("kwh", "kWh"),
        ("mwh", "MWh"),
        ("kw", N_("mean kW")),
        ("total", N_("a running meter total")),
    ),
    _question("days", N_("The last date"), ("inclusive", N_("is included")), ("midnight", N_("ends at its 00:00"))),
    _question("decimal", N_("Decimal mark"), ("comma", N_("comma")), ("point", N_("point"))),
    _question("encoding", N_("Encoding"), *((name, name) for name in ("utf-8", "cp1250", "iso-8859-2", "utf-16"))),
    Field("sheet", "", N_("Sheet"), hint=N_("empty: all that fit")),
    Field("replace", "", N_("Replace what is stored"), "choice", choices=YES_NO),
    REASON,
)

FOR_READINGS = ("ppe", "stamps", "values", "days")
"""The questions that only files of readings are asked."""


def import_options(answers: Mapping[str, str], dataset: str, mapping: Mapping[str, str]) -> Options:
    names = ["sheet", "encoding", "decimal"]
    if dataset == "consumption":
        names += FOR_READINGS
    return Options(mapping=dict(mapping), **{name: answers[name] for name in names})
