"""A clerk's own energy or amount for a bonification."""

from collections.abc import Mapping

from models.errors import Refusal
from models.inputs import validation
from models.inputs.datasets import DATASETS
from models.roles import Role
from models.rules.bonifications import Bonification
from models.rules.entitlements import entitlements
from models.rules.records import ManualEntry
from models.rules.settlement import manual_entries_of
from resources.i18n import _
from services import forms
from services.recording import facts
from services.register import legal_figures
from services.register.register import Register
from services.settlement import dossiers

MANUAL_FIELDS = tuple(DATASETS["manual-entries"].by_name[name] for name in ("energy_kwh", "amount", "note"))


def enter_by_hand(register: Register, each: Bonification, texts: Mapping[str, str]) -> None:
    """Put a clerk's energy or amount in place of the calculated one. With neither, go back to the calculation."""
    values = forms.parse(MANUAL_FIELDS, texts)
    with register.write(Role.CARE, values["note"]) as change:
        when = register.when()
        law = legal_figures.law_in_use(change.connection)
        dossier = dossiers.load(change.connection, [each.point.id], law, when.now)[0]
        found = entitlements(dossier, law, when.now, when.today)
        index = next((at for at, one in enumerate(found) if one.anchor == each.anchor and not one.ongoing), None)
        if index is None:
            raise Refusal(_("This bonification has changed, is still running or no longer arises. Look at it again."))
        old = manual_entries_of(dossier, found).get(index)
        if (old.note if old else "") != each.manual_note:
            raise Refusal(_("Someone else has changed this record in the meantime."))
        anchor = each.anchor
        new = ManualEntry(
            point_id=each.point.id,
            basis=anchor.basis,
            start=anchor.start,
            end=anchor.end,
            detail=anchor.detail,
            id=old.id if old else 0,
            **values,
        )
        if old and new.energy_kwh is None and new.amount is None:
            facts.store(change, old, None)
        elif problems := list(validation.problems(new)):
            raise Refusal(problems)
        else:
            facts.store(change, old, new)
