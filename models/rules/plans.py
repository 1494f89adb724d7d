"""A planned stage's plan, what was announced of it, and what really happened."""

from datetime import date

from models.rules.calendar import day_of
from models.rules.notices import has_notice, is_moved
from models.rules.records import NO_NOTICE, Stage

NOTICES = ("public_notice", "individual_notice")


def with_plan(stage: Stage, now: int) -> Stage:
    """Times that still lie ahead can only be a plan. Until a notice says otherwise, the plan is what is announced."""
    if not stage.planned:
        blank = dict.fromkeys(("plan_start", "plan_end", "announced_start", "announced_end"))
        return stage._replace(by_plan=False, **blank)  # type: ignore[arg-type]
    repeats_plan = stage.plan_start is None or (stage.plan_start, stage.plan_end) == (stage.start, stage.end)
    if stage.by_plan or stage.start > now or (repeats_plan and (stage.end or 0) > now):
        stage = stage._replace(by_plan=True, plan_start=stage.start, plan_end=stage.end)
    if stage.announced_start is None or not has_notice(stage):
        stage = stage._replace(announced_start=stage.plan_start, announced_end=stage.plan_end)
    return stage


def needs_new_notice(stage: Stage) -> bool:
    """Customers were told other times than the plan now has, even if on the same day."""
    announced = (stage.announced_start, stage.announced_end)
    return stage.by_plan and has_notice(stage) and announced != (stage.start, stage.end)


def has_had_none(stage: Stage) -> bool:
    """Of the notices, for certain, as after a move to another place."""
    return not has_notice(stage) and NO_NOTICE in (stage.public_notice, stage.individual_notice)


def without_notices(stage: Stage) -> Stage:
    """Those that were given no longer hold."""
    return stage._replace(
        public_notice=stage.public_notice and NO_NOTICE, individual_notice=stage.individual_notice and NO_NOTICE
    )


def _announced_anew(stage: Stage) -> Stage:
    if is_moved(stage):
        stage = without_notices(stage)
    if stage.by_plan:
        return stage._replace(announced_start=stage.start, announced_end=stage.end)
    return stage._replace(announced_start=stage.start, announced_end=stage.plan_end) if is_moved(stage) else stage


def with_day(stage: Stage, form: str, day: date | None) -> Stage:
    """`form` is one of NOTICES."""
    return stage._replace(**{form: day})  # type: ignore[arg-type]


def with_notice(stage: Stage, form: str, day: date) -> Stage:
    """An earlier notice of the same day's work keeps its date."""
    stage = _announced_anew(stage)
    return with_day(stage, form, min(day, getattr(stage, form) or day))


def edited(old: Stage, new: Stage, now: int) -> Stage:
    """A notice day typed over the old one is for the times that the stage has now."""
    if not old.by_plan and (old.plan_start, old.plan_end) != (new.plan_start, new.plan_end):
        new = new._replace(announced_start=None)  # The plan was recorded wrongly, and did not move.
    new = with_plan(new, now)
    typed = {form: getattr(new, form) for form in NOTICES if getattr(new, form) != getattr(old, form)}
    if new.planned and any(day not in (None, NO_NOTICE) for day in typed.values()):
        return _announced_anew(new)._replace(**typed)
    return new


def started(stage: Stage, at: int) -> Stage:
    """It now lasts until someone ends it."""
    length = stage.end - stage.start if stage.end else None
    expected = stage.end if day_of(at) == day_of(stage.start) and at < (stage.end or 0) else length and at + length
    return stage._replace(start=at, end=None, by_plan=False, expected_end=stage.expected_end or expected)


def overrun(stage: Stage, now: int) -> int:
    """How long it lasted, or has lasted, beyond its plan."""
    return 0 if stage.by_plan or stage.plan_end is None else max(0, (stage.end or now) - stage.plan_end)


def expected_return(stage: Stage) -> int | None:
    """Of a stage that is under way."""
    return stage.expected_end or stage.end or stage.plan_end


def as_filed(known: Stage, row: Stage, now: int) -> Stage:
    """A file does not say what was announced. Where it repeats the stored notices, they are for the stored times."""
    void = without_notices(known) if is_moved(known) else known
    notices = [getattr(row, form) for form in NOTICES]
    if any(notices == [getattr(stage, form) for form in NOTICES] for stage in (known, void)):
        row = row._replace(**{name: getattr(known, name) for name in (*NOTICES, "announced_start", "announced_end")})
        return edited(known, row, now) if known.announced_start else with_plan(row, now)
    return with_plan(row._replace(announced_start=None), now)
