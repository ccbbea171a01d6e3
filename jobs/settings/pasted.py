"""Clean text that was pasted from a word processor."""

import re
import unicodedata

from phrasing import Invalid

# Word's bullets are private characters of the Symbol and Wingdings fonts.
_BULLET = re.compile("^[ \t]*[\uf020-\uf0ff][ \t]*", re.MULTILINE)
# Word's own hyphens, unbreakable and optional, and the mark of a pasted picture.
_OF_WORD = str.maketrans({"\x1e": "-", "\x1f": None, "\ufffc": None, "\t": " "})
_QUOTED = 30


def cleaned(text: str) -> str:
    """Without what cannot be seen, such as soft hyphens. What would print as a box is refused."""
    seen = "".join(each for each in text.translate(_OF_WORD) if unicodedata.category(each) != "Cf")
    plain = _BULLET.sub("• ", "\n".join(seen.splitlines())).strip()
    for place, each in enumerate(plain):
        if each in "\ufffe\uffff" or (each != "\n" and unicodedata.category(each) in ("Cc", "Co", "Cs")):
            raise Invalid.say(
                "it holds a control character or a symbol that cannot be printed ({code}) after “{words}”; "
                "delete it, or type that part again as plain text",
                code=f"U+{ord(each):04X}",
                words=" ".join(plain[:place][-_QUOTED:].split()),
            )
    return plain
