"""One file for each subject, which names it `SUBJECT`. Nothing else lists them."""

from functools import cache
from importlib import import_module

from jobs.outputs.subject import Subject
from jobs.settings.fishery import SECTIONS


@cache
def all_subjects() -> dict[str, Subject]:
    """By name, in the bulletin's order."""
    found = (import_module(f"{__name__}.{name.replace('-', '_')}").SUBJECT for name in SECTIONS)
    return {subject.name: subject for subject in sorted(found, key=lambda subject: subject.place)}
