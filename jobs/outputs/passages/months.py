"""Several months, as a sentence names them."""

from collections.abc import Sequence

from jobs.locale.language import Language
from phrasing.calendar.months import months_from


def month_names(months: Sequence[str], say: Language) -> str:
    """Such as 'December 1978, March and May 1979'."""
    years = dict.fromkeys(month[:4] for month in months)
    by_year = ([month for month in months if month[:4] == year] for year in years)
    return say.listing(
        [
            name
            for *others, last in by_year
            for name in (*(say.month_name(int(month[5:])) for month in others), say.month(last))
        ]
    )


def month_list(months: Sequence[str], say: Language) -> str:
    """Such as 'in March and May 1979', or 'from March to August 1979' for a longer run."""
    if len(months) > 2 and list(months) == months_from(months[0], months[-1]):
        return say.months(months[0], months[-1])
    return say("in {month}", month=month_names(months, say))
