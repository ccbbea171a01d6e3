"""The one place that reads the time."""

import re
from datetime import UTC, date, datetime

from phrasing.calendar.months import months_between
from storage.errors import BadInput


def now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)


def today() -> date:
    """In this computer's time zone, as every date that a person reads or types."""
    return now().astimezone().date()


def check_month(month: str, flag: str) -> str:
    if not re.fullmatch(r"[12][0-9]{3}-(0[1-9]|1[0-2])", month):
        raise BadInput.say(
            "{flag} '{month}' is not a month. Write it as YYYY-MM, as in 1978-06.", flag=flag, month=month
        )
    return month


def months_missing(last_month: str, moment: datetime) -> int:
    """How many months have ended since the data did."""
    return max(0, months_between(last_month, f"{moment.astimezone():%Y-%m}") - 1)
