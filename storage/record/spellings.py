"""One spelling for a vessel, a ground or a gear that is written in several ways."""

import re
import unicodedata
from functools import lru_cache

import numpy as np
import pandas as pd

NAMES = ("vessel", "area", "gear")

# What kind of craft it is, before its name: B/M, F/V, M.N., L/M, E/P.
_CRAFT = re.compile(r"^(?:[bflme] ?[/.] ?[mvpn]\b\.?|(?:fv|mv|bm|bp)\b)\s*(?=\w)")
_ROMAN = {
    numeral: str(number)
    for number, numeral in enumerate(("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"), 1)
}


# A split file brings the same vessels to many fisheries.
@lru_cache(maxsize=2**16)
def name_key(name: str, role: str) -> str:
    """The same for names that differ in case, accents, spaces or punctuation. Letters are never guessed at.

    Numbers stay apart and keep their sign, so that the grounds 1-12, 11-2 and -11.2 are three.
    """
    letters = unicodedata.normalize("NFKD", name.casefold())
    text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    if role == "vessel":
        first, _, last = _CRAFT.sub("", text).rpartition(" ")
        text = f"{first} {_ROMAN.get(last, last) if first else last}"
        text = re.sub(r"(?<![\d.,])0+(?=\d)", "", text)
    words = " ".join(re.findall(r"[^\W_]+|[<>]", text))
    return "-" * name.startswith("-") + re.sub(r"(?<!\d) | (?!\d)", "", words)


def one_spelling(names: "pd.Series[str]", role: str, known: dict[str, str]) -> "pd.Series[str]":
    """Each name as `known` spells it, or else as most rows do. `known` is by key, and gains the new names."""
    written = names.astype("category").cat
    spelt = written.categories.tolist()
    keys = [name_key(name, role) for name in spelt]
    codes = written.codes.to_numpy()
    counts = np.bincount(codes[codes >= 0], minlength=len(keys))
    for i in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]:
        known.setdefault(keys[i], spelt[i])
    merged, spellings = pd.factorize(np.array([known.get(key) for key in keys], object), sort=True)
    return pd.Series(
        pd.Categorical.from_codes(np.append(merged, -1)[codes], pd.Index(spellings)), names.index
    )
