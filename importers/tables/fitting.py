"""What keeps a sheet's header from fitting a dataset, as questions for the user."""

from importers.containers.sheet import Sheet
from importers.tables import headers, parts
from importers.tables.claims import is_log
from importers.tables.headers import Header
from models.errors import Problem
from models.inputs.fields import Dataset, Field
from models.inputs.file_questions import Options
from resources.i18n import _


def _question(sheet: Sheet, header: Header, message: str, name: str, question: str = "mapping") -> Problem:
    return Problem(message, field=name, file=sheet.label, row=sheet.first_row + header.index, question=question)


def _about_missing(dataset: Dataset, sheet: Sheet, header: Header, field: Field) -> Problem:
    if field.name == "ppe" and dataset.name == "consumption":
        message = _("The file names no delivery point. Say whose readings these are.")
        return _question(sheet, header, message, "ppe", "ppe")
    if field.name in parts.FROM_TARIFF and "tariff_group" in header.columns:
        message = _("The file has no “{name}”. It can be taken from the tariff group.", name=field.header)
        return _question(sheet, header, message, field.name, "tariff")
    is_place = field.name == "ppe" and is_log(dataset)
    message = _(
        "The column “{name}” was not found among: {titles}. Map it, or give one value for all rows.",
        name="PPE / Linia / Stacja" if is_place else field.header,
        titles=", ".join(filter(None, header.titles))[:600],
    )
    return _question(sheet, header, message, "area" if is_place else field.name)


def questions(dataset: Dataset, sheet: Sheet, header: Header, options: Options) -> list[Problem]:
    given = set(options.constants)
    if options.groups_from_tariff and "tariff_group" in {*header.columns, *given}:
        given.update(parts.FROM_TARIFF)
    missing = headers.missing_fields(dataset, header, has_ppe=bool(options.ppe), given=given)
    found = [_about_missing(dataset, sheet, header, field) for field in missing]
    for name, places in header.rivals.items():
        message = _(
            "Several columns could be “{name}”: {titles}. Choose one.",
            name=dataset.by_name[name].header,
            titles=", ".join(header.titles[at] for at in places),
        )
        found.append(_question(sheet, header, message, name))
    return found
