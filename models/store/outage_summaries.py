"""The columns of an outage that repeat its stages, for the list and for searching."""

from collections.abc import Collection
from functools import lru_cache
from operator import attrgetter
from typing import Any

from models import searching
from models.rules.records import Outage, Scope, Stage
from models.text import fold

_NAMED_AREAS = 200
"""Exports show this column too. Further areas are counted, so that it fits a spreadsheet's cell."""
_PPE = attrgetter("ppe")
_folded = lru_cache(4096)(fold)


def _area(scope: Scope) -> str:
    return scope.ppe or scope.line or (f"{scope.station} / {scope.circuit}" if scope.circuit else scope.station)


def _name(scope: Scope) -> str:
    return f"{scope.line} {scope.station} {'obwod' if scope.circuit else ''} {scope.circuit}"


def _index(number: str, cause: str, scopes: Collection[Scope]) -> str:
    serial = number.rpartition("/")[2].lstrip("0")
    names = [_name(scope) for scope in scopes if scope.line or scope.station or scope.circuit]
    return searching.index((number, serial, _folded(cause)), names, map(_PPE, scopes))


def _lacks_notice(stage: Stage) -> bool:
    return stage.planned and stage.public_notice is None and stage.individual_notice is None


def _summary_of_one(outage: Outage, stage: Stage) -> dict[str, Any]:
    return {
        "number": outage.number or None,
        "cancelled": outage.cancelled,
        "start": stage.start,
        "end": stage.end,
        "planned": stage.planned,
        "excluded": bool(stage.exclusion),
        "unrecorded_notice": _lacks_notice(stage),
        "area": _area(stage.scope),
        "cause": stage.cause,
        "search": _index(outage.number, stage.cause, (stage.scope,)),
        "by_plan": stage.by_plan,
        "plan_end": stage.plan_end,
    }


def summary_of(outage: Outage) -> dict[str, Any]:
    """Most outages have one stage, which says it all."""
    stages = outage.stages
    summary = _summary_of_one(outage, stages[0])
    if len(stages) == 1:
        return summary
    ends = [stage.end for stage in stages if stage.end is not None]
    areas = list(dict.fromkeys(_area(stage.scope) for stage in stages))
    left = len(areas) - _NAMED_AREAS
    cause = "; ".join(dict.fromkeys(stage.cause for stage in stages if stage.cause))
    return summary | {
        "start": min(stage.start for stage in stages),
        "end": max(ends) if len(ends) == len(stages) else None,
        "excluded": all(stage.exclusion for stage in stages),
        "unrecorded_notice": any(map(_lacks_notice, stages)),
        "area": ", ".join(areas[:_NAMED_AREAS]) + (f" (+{left})" if left > 0 else ""),
        "cause": cause,
        "search": _index(outage.number, cause, dict.fromkeys(stage.scope for stage in stages)),
        "by_plan": any(stage.by_plan for stage in stages),
        "plan_end": max((stage.plan_end for stage in stages if stage.plan_end), default=None),
    }
