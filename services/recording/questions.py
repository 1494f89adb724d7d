"""What a form asks before it saves an unlikely value."""

from collections.abc import Mapping
from typing import Any

from models.inputs import unlikely
from models.inputs.datasets import DATASETS
from models.rules.contracts import contract_at
from models.rules.records import Contract
from models.store import facts as stored_facts
from services import forms
from services.register.register import Register


def of_record(dataset_name: str, texts: Mapping[str, str], original: Mapping[str, Any] | None = None) -> list[str]:
    """A value that is stored already is not asked about again."""
    asked = unlikely.QUESTIONS.get(dataset_name, {})
    values = forms.parse(DATASETS[dataset_name].columns, texts) if asked else {}
    changed = [name for name in asked if not original or original.get(name) != values[name]]
    return [question for name in changed if (question := asked[name](values[name]))]


def of_reading(register: Register, texts: Mapping[str, str]) -> list[str]:
    values = forms.parse(DATASETS["consumption"].columns, forms.whole_days(texts))
    if values["end"] <= values["start"]:
        return []
    with register.read() as connection:
        point_id = forms.point_id(connection, values["ppe"])
        contract = contract_at(stored_facts.by_point(connection, Contract, [point_id])[point_id], values["start"])
    question = unlikely.reading(values["energy_kwh"], values["end"] - values["start"], contract)
    return [question] if question else []
