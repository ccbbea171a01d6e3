"""What in a store needs a person: drafts, failed runs, slips and late data.

`status` looks at every fishery and job in turn. Here the database narrows them down first, so that the first
few of a whole coast come as quickly as those of one port.
"""

from collections.abc import Iterator
from datetime import datetime
from itertools import islice

from sqlalchemy import Connection, Integer, cast, func, or_, select

from jobs.registry import JOBS
from jobs.service.status import Freshness, freshness
from jobs.settings.fishery import Presentation
from phrasing.slips.slip import Slip
from storage import schema
from storage.fisheries import Fishery, all_fisheries
from storage.record.history import read_record
from storage.record.kinds import FISHING
from storage.runs import Run


def with_drafts(connection: Connection, most: int | None = None) -> list[Fishery]:
    issue = schema.issue.c
    waiting = select(issue.fishery_id).where(issue.status.in_(("draft", "approved")))
    return all_fisheries(connection, connection.scalars(waiting.order_by(issue.id.desc()).limit(most)).all())


def failed_runs(connection: Connection, most: int | None = None, fishery: Fishery | None = None) -> list[Run]:
    """Newest first, those that no later run of the same job and fishery has followed."""
    run, later = schema.run.c, schema.run.alias().c
    after = select(later.id).where(later.job == run.job, later.id > run.id, later.as_of.is_(None))
    query = select(schema.run).where(
        run.status.in_(("failed", "abandoned")),
        run.as_of.is_(None),
        ~after.where(later.fishery_id == run.fishery_id).exists(),
        ~after.where(later.fishery_id.is_(None), run.fishery_id.is_(None)).exists(),
        *([run.fishery_id == fishery.id] if fishery else []),
    )
    runs = [Run(**row) for row in connection.execute(query.order_by(run.id.desc())).mappings()]
    return list(islice((each for each in runs if _has_work(connection, each)), most))


def _has_work(connection: Connection, run: Run) -> bool:
    """A job that no longer has anything to do, as when its source is removed, would stay failed for good."""
    lacks = JOBS[run.job].lacks if run.job in JOBS else None
    fisheries = all_fisheries(connection, [run.fishery_id or 0])
    return not (lacks and fisheries and lacks(connection, fisheries[0]))


def standing_slips(connection: Connection) -> Iterator[tuple[Fishery, Slip]]:
    """The record is read only where the newest results of a job tell of one."""
    run, note = schema.run.c, schema.note.c
    newest = select(func.max(run.id)).where(run.fingerprint.is_not(None), run.as_of.is_(None))
    told = select(note.run_id).where(
        note.run_id.in_(newest.group_by(run.fishery_id, run.job)), note.code.in_(("freak-month", "slip"))
    )
    for fishery in all_fisheries(
        connection, connection.scalars(select(run.fishery_id).where(run.id.in_(told))).all()
    ):
        yield from ((fishery, slip) for slip in read_record(connection, fishery).slips)


def late_data(connection: Connection, now: datetime) -> Iterator[tuple[Fishery, Freshness]]:
    """The query errs on the side of too many, and `freshness` has the last word on each as it is read."""
    fishery, month, setting = schema.fishery.c, schema.month_record.c, schema.setting.c
    fished = or_(*(month[name].is_not(None) for name in FISHING))
    months = select(month.month).where(month.fishery_id == fishery.id, fished).order_by(month.month.desc())
    typed = select(setting.value).where(
        setting.fishery_id == fishery.id, setting.name == "stale_after_months"
    )
    ends = select(
        fishery.id,
        fishery.name,
        months.limit(1).scalar_subquery().label("last"),
        typed.order_by(setting.revision.desc()).limit(1).scalar_subquery().label("typed"),
    ).subquery()
    year, number = (cast(func.substr(ends.c.last, *place), Integer) for place in ((1, 4), (6, 2)))
    missing = 12 * (now.year - year) + now.month - number - 1
    usual = Presentation().stale_after_months
    query = select(ends.c.id, missing, ends.c.typed).where(or_(missing > usual, ends.c.typed.is_not(None)))
    for fishery_id, gap, allowed in connection.execute(query.order_by(ends.c.name)).all():
        if gap and not (allowed and allowed.isdecimal() and gap <= int(allowed)):
            (found,) = all_fisheries(connection, [fishery_id])
            if (state := freshness(connection, found, now)).stale:
                yield found, state
