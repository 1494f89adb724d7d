"""The sheets and files of one measurement as one series, with every harmonic in percent."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from importers.analysers.rows import IN_VOLTS, UNSTATED
from importers.tables.findings import Findings
from models.errors import Problem, Refusal
from models.inputs.analyser import field_name
from models.rules.samples import STEP, Key, Sample
from presentation import formats
from resources.i18n import _


class Part(NamedTuple):
    label: str
    samples: Sequence[Sample]


def _places(value: Decimal) -> int:
    return -int(value.normalize().as_tuple().exponent)


def _agree(one: Decimal, other: Decimal) -> bool:
    """Whether one could be the other, rounded for its export."""
    places = max(0, min(-int(each.as_tuple().exponent) for each in (one, other)))
    return abs(one - other) * 2 <= Decimal(1).scaleb(-places)


def _name(key: Key) -> str:
    return field_name(key[0].split()[0], key[1])


def joined(parts: Sequence[Part]) -> list[Sample]:
    """The parts may follow each other, overlap or hold different quantities. Where they overlap, they must agree."""
    grid = parts[0].samples[0].start % STEP
    means: dict[int, dict[Key, Decimal]] = {}
    flagged = set()
    for label, samples in parts:
        if samples[0].start % STEP != grid:
            message = _("Its ten minutes begin at other times than those of {other}.", other=parts[0].label)
            raise Refusal([Problem(message, file=label)])
        for sample in samples:
            row = means.setdefault(sample.start, {})
            for key, value in sample.values.items():
                if (known := row.setdefault(key, value)) == value:
                    continue
                if not _agree(known, value):
                    message = _(
                        "At {time} another file or sheet has {known}. They are not one measurement.",
                        time=formats.moment(sample.start),
                        known=formats.number(known),
                    )
                    raise Refusal([Problem(message, file=label, column=_name(key), value=formats.number(value))])
                row[key] = max(known, value, key=_places)
            if sample.flagged:
                flagged.add(sample.start)
    return [Sample(start, means[start], start in flagged) for start in sorted(means)]


def _fundamental(means: Mapping[Key, Decimal], phase: str) -> Decimal | None:
    """As measured, or else what the harmonics leave of the phase's voltage."""
    if (measured := means.get((f"h1{IN_VOLTS}", phase))) is not None:
        return measured
    if (whole := means.get(("voltage", phase))) is None:
        return None
    distortion = means.get((f"thd{IN_VOLTS}", phase), Decimal(0)) ** 2 or sum(
        value**2 for (quantity, own), value in means.items() if own == phase and quantity.endswith(IN_VOLTS)
    )
    return max(whole**2 - distortion, Decimal(0)).sqrt()


def _has_fundamental_in_volts(samples: Sequence[Sample]) -> bool:
    return any(
        quantity == f"h1{IN_VOLTS}" or (quantity == f"h1{UNSTATED}" and value > 101)
        for sample in samples
        for (quantity, _phase), value in sample.values.items()
    )


def in_percent(samples: Sequence[Sample], findings: Findings) -> list[Sample]:
    """Harmonics and THD as a percentage of the fundamental."""
    keys = {key for sample in samples for key in sample.values}
    judged = {key for key in keys if key[0].split()[0] != "h1"}
    bare = sorted(key for key in judged if key[0].endswith(UNSTATED))
    if bare and _has_fundamental_in_volts(samples):
        message = _("The fundamental is in volts. Say whether the other harmonics are volts or percent.")
        raise Refusal([Problem(message, value=_name(bare[0]), question="harmonics")])
    phases = {phase: (quantity, phase) for quantity, phase in sorted(judged) if quantity.endswith(IN_VOLTS)}
    derived = [phase for phase in phases if (f"h1{IN_VOLTS}", phase) not in keys]
    for phase in derived:
        if ("voltage", phase) not in keys:
            message = _("It is in volts, and no column holds this phase's fundamental or voltage. Map one.")
            raise Refusal([Problem(message, column=_name(phases[phase]), question="mapping")])
    if derived:
        findings.note(Problem(_("Harmonics are in volts with no fundamental, so it was worked out from the voltage.")))
    found = []
    for sample in samples:
        fundamentals = {phase: _fundamental(sample.values, phase) for phase in phases}
        means: dict[Key, Decimal] = {}
        for (quantity, phase), value in sample.values.items():
            key = quantity.split()[0], phase
            if key[0] == "h1":
                continue
            if not quantity.endswith(IN_VOLTS):
                means[key] = value
            elif fundamental := fundamentals[phase]:
                means.setdefault(key, value * 100 / fundamental)
        found.append(sample._replace(values=means))
    return found
