"""The columns of an outage that repeat its stages, for the list and for searching."""

from collections.abc import Sequence
from functools import lru_cache
from operator import attrgetter
from typing import Any

from models import searching
from models.rules.records import Outage, Scope, Stage
from models.store.sql import columns_of
from models.text import fold

_NAMED_AREAS = 200
"""Exports show this column too. Further areas are counted, so that it fits a spreadsheet's cell."""
_PPE = attrgetter("ppe")
_folded = lru_cache(4096)(fold)


def _area(scope: Scope) -> str:
    return scope.ppe or scope.line or (f"{scope.station} / {scope.circuit}" if scope.circuit else scope.station)


def _name(scope: Scope) -> str:
    return f"{scope.line} {scope.station} {'obwod' if scope.circuit else ''} {scope.circuit}"


def _index(number: str, cause: str, *scopes: Scope) -> str:
    serial = number.rpartition("/")[2].lstrip("0")
    names = [_name(scope) for scope in scopes if scope.line or scope.station or scope.circuit]
    return searching.index((number, serial, _folded(cause)), names, map(_PPE, scopes))


def _lacks_notice(stage: Stage) -> bool:
    return stage.planned and stage.public_notice is None and stage.individual_notice is None


def _of_several(outage: Outage) -> dict[str, Any]:
    """What its first stage does not say."""
    stages = outage.stages
    ends = [stage.end for stage in stages if stage.end is not None]
    areas = list(dict.fromkeys(_area(stage.scope) for stage in stages))
    left = len(areas) - _NAMED_AREAS
    cause = "; ".join(dict.fromkeys(stage.cause for stage in stages if stage.cause))
    return {
        "start": min(stage.start for stage in stages),
        "end": max(ends) if len(ends) == len(stages) else None,
        "excluded": all(stage.exclusion for stage in stages),
        "unrecorded_notice": any(map(_lacks_notice, stages)),
        "area": ", ".join(areas[:_NAMED_AREAS]) + (f" (+{left})" if left > 0 else ""),
        "cause": cause,
        "search": _index(outage.number, cause, *dict.fromkeys(stage.scope for stage in stages)),
        "by_plan": any(stage.by_plan for stage in stages),
        "plan_end": max((stage.plan_end for stage in stages if stage.plan_end), default=None),
    }


def summaries(outages: Sequence[Outage]) -> dict[str, list[Any]]:
    """By columns. Most outages have one stage, which says it all."""
    stages = [outage.stages[0] for outage in outages]
    first = columns_of(Stage._fields, stages)
    columns: dict[str, list[Any]] = {
        "number": [outage.number or None for outage in outages],
        "cancelled": [outage.cancelled for outage in outages],
        **{name: list(first[name]) for name in ("start", "end", "planned", "cause", "by_plan", "plan_end")},
        "excluded": list(map(bool, first["exclusion"])),
        "unrecorded_notice": list(map(_lacks_notice, stages)),
        "area": list(map(_area, first["scope"])),
        "search": list(map(_index, [outage.number for outage in outages], first["cause"], first["scope"])),
    }
    for at, outage in enumerate(outages):
        if len(outage.stages) > 1:
            for name, value in _of_several(outage).items():
                columns[name][at] = value
    return columns
