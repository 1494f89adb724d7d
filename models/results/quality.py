"""An analyser's file, judged."""

from collections.abc import Sequence
from dataclasses import dataclass

from models.errors import Problem
from models.rules.quality import Analysis
from models.rules.records import Contract, Point


@dataclass(frozen=True)
class Study:
    point: Point
    contract: Contract
    file: str
    analysis: Analysis
    notes: Sequence[Problem]
