"""Messages that are written in English and read in any language that has a catalogue.

The other packages all build on this one. It translates when asked, and never chooses a language.
It also holds `calendar` and `slips`, which the store and the models, unknown to each other, both need.
"""

from phrasing.text import (
    Assignment,
    Explained,
    Invalid,
    Remedy,
    Term,
    Text,
    as_text,
    joined,
    listed,
    plural,
    say,
    sense,
    template,
    term,
)

__all__ = [
    "Assignment",
    "Explained",
    "Invalid",
    "Remedy",
    "Term",
    "Text",
    "as_text",
    "joined",
    "listed",
    "plural",
    "say",
    "sense",
    "template",
    "term",
]
