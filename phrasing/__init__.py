"""Messages that are written in English and read in any language that has a catalogue.

The other packages all build on this one. It translates when asked, and never chooses a language.
It also holds the `calendar`, since the store and the models both need it and may not import each other.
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
