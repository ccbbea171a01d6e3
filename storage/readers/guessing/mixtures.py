"""Rows that must not be taken together until the user has chosen among them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from phrasing import joined, say, template
from storage.readers.account import names_of, quoted, word
from storage.readers.applying.figures import TRUTH
from storage.readers.applying.repeats import (
    MOST_STATUSES,
    SAME,
    beside_first,
    is_mixed,
    two_values,
    versions_of,
)
from storage.readers.applying.tidy_rows import TidyRows
from storage.readers.applying.values import SourceTable
from storage.readers.cells.numbers import is_value
from storage.readers.cells.spelling import fold
from storage.readers.cells.units import SURFACE_METRES, bracketed, units_in
from storage.readers.cells.vocabulary import (
    STATUS,
    VOID,
    Label,
    names_part,
    says_something_else,
    species_in,
    variables_in,
)
from storage.readers.files.table import SAMPLE
from storage.readers.guessing.context import Guess, mostly
from storage.readers.guessing.roles import TWIN, is_by_parts
from storage.readers.guessing.temperatures import depths_in
from storage.readers.plan import ADDITIVE, TRUTHS, is_reading
from storage.readers.questions import Answer, Open, option, setting

_CODE = re.compile(r"\b(cod|codigo|code|clave|cd|id|tipo|type)\b")
_FLAG = re.compile(r"\b(qc|flag|quality|calidad)\b")
_VALID = re.compile(
    r"(is |es )?(valid[oae]?|validad[oa]|validated|vigente|aprobad[oa]|approved|accepted|activ[oae])"
)
_MARKS_STATUS = re.compile(
    r"\b(statu[st]|estatus|situac(ion|ao)|version|revision|valid\w*|vigente|fate|disposition"
    r"|catch ?(type|category)|tipo (de )?(captura|dato|registro)|estado (del? )?(registro|aviso|dato))\b"
)
_MEASURES = re.compile(
    r"\b(indica[dt]or|variable|concepto|measure|metric|parameter|element|tsid|ssb|biomas+a?"
    r"|fao|ices|off?icial|estima\w+|reconstr\w+|e?scenario|modelo?)\b"
)
_THINGS = {Label.SPECIES: say("species"), Label.STATION: say("stations"), Label.PART: say("places or fleets")}
# Samples of at least this many fish, whose median lengths differ by this factor, may not be of one species.
FEWEST_FISH, UNLIKE_SIZES = 5, 1.5
# No revision changes most figures by this factor.
APART = 3


def ask_of_names(guess: Guess, records: TidyRows) -> None:
    """Species are not added up, stations are not one series, and a cancelled notice is no catch."""
    plan, variables = guess.plan, records.variables
    species = guess.labelled(Label.SPECIES)
    # Where the catch's header names its species, a column of species is of what else was seen.
    if all(species_in([guess.header(i)]) for i in plan.having("catch")) and plan.having("catch"):
        guess.leave_out((i for i in species if not plan.columns[i].keep), "unused")
        guess.labels |= dict.fromkeys(species, Label.REMARK)
    # Once the user has chosen by one column of species, another may hold its varieties or presentations.
    is_chosen = _has_chosen_species(guess)
    if (found := _mixture(guess, records, guess.labelled(Label.SPECIES), is_chosen)) and not is_chosen:
        raise found
    if found:
        guess.account.warnings.say(
            "In the rows that were chosen, {found} They were taken together.", found=found.text
        )
    readings = [name for name in variables if is_reading(name)]
    others = [name for name in variables if name not in (*readings, *TRUTHS)]
    places = [i for i in guess.labelled(Label.STATION, *[Label.PART] * (not others)) if i not in guess.parts]
    if readings and plan.rows != "trips":
        measured = replace(records, frame=records.frame.dropna(subset=readings, how="all"))
        if found := _mixture(guess, measured, places, False):
            leaving, asked = guess.leaving(readings[0]) * bool(others), found.question
            raise Open(found.text, [*leaving, *asked.answers], leaving or asked.has_likeliest)
    for i in guess.labelled(*Label) if readings else ():
        is_used = plan.columns[i].keep or plan.columns[i].drop
        if _FLAG.search(fold(guess.header(i))) and not is_used and is_mixed(records, records.cells(i)):
            guess.account.warnings.say(
                "Readings were taken whatever {header} says of them. --where can choose by it.",
                header=guess.shown(i),
            )
    for i in guess.labelled(*Label) if ADDITIVE & set(variables) or plan.count_rows else ():
        if i not in guess.parts and plan.columns[i].why != "asked":
            _ask_of_status(guess, records, i)


def _has_chosen_species(guess: Guess) -> bool:
    columns = (guess.plan.columns[i] for i, label in guess.labels.items() if label is Label.SPECIES)
    return any(column.keep or column.role == "split" for column in columns)


def ask_of_species(guess: Guess, source: SourceTable) -> None:
    """Before a fault is reported, since it may lie in the rows of another species, or of a group of them."""
    rows = TidyRows(pd.DataFrame({"row": np.arange(len(source.data.lines))}), [], source)
    if not _has_chosen_species(guess) and (
        found := _mixture(guess, rows, guess.labelled(Label.SPECIES), True)
    ):
        raise found


def _mixture(guess: Guess, records: TidyRows, indices: list[int], is_chosen: bool) -> Open | None:
    """What one of these columns mixes. Those that hold one name must do so in later files too."""
    several = {i: records.cells(i).distinct() for i in indices if is_mixed(records, records.cells(i))}
    for i in set(indices) - set(several) if not is_chosen else ():
        guess.plan.columns[i].role = "same"
    if not several:
        return None
    # Names are easier to choose from than codes.
    is_coded = {i: any(map(str.isdigit, names[0])) for i, names in several.items()}
    # A broad group, such as fishes, has fewer names than its species, and none that we know.
    is_group = {i: not species_in(names[:SAMPLE]) for i, names in several.items()}
    index = min(
        several, key=lambda i: (bool(guess.plan.columns[i].keep), is_coded[i], is_group[i], len(several[i]))
    )
    names, cells = several[index], records.cells(index)
    text = say(
        "{header} holds {count:,} {things}: {items}.",
        header=guess.shown(index),
        count=len(names),
        things=_THINGS[guess.labels[index]],
        items=names_of(names),
    )
    rows = dict(zip(cells.texts, np.bincount(cells.codes), strict=False))
    names.sort(key=lambda name: (-rows.get(name, 0), not species_in([name])))
    depths = depths_in(guess, index, cells)
    if len(depths) == len(names):
        names = [name for _, name in sorted(zip(depths, cells.distinct(), strict=True))]
    answers = guess.choices(index, names)
    whole = [guess.naming(say("average them"), "part", index)] * (guess.labels[index] is not Label.SPECIES)
    if others := [guess.header(i) for i in several if i != index]:
        text = joined((text, say("The rows also differ in {items}.", items=names_of(others))))
    has_grounds = depths.min() <= SURFACE_METRES if len(depths) else max(map(guess.likeness, names[:SAMPLE]))
    return Open(text, [*answers[:2], *_splitting(guess, index), *whole, *answers[2:]], has_grounds)


def _splitting(guess: Guess, index: int) -> list[Answer]:
    return [] if guess.options.split else [option(say("a fishery for each"), "--split", guess.name(index))]


def _ask_of_status(guess: Guess, records: TidyRows, index: int) -> None:
    column, header = records.cells(index), fold(guess.header(index))
    names = column.distinct(MOST_STATUSES + 1)
    if len(names) > MOST_STATUSES or guess.plan.columns[index].keep or guess.labels[index] is Label.SPECIES:
        return
    truths = {name: TRUTH.get(fold(name)) for name in names}
    void = [
        name
        for name in names
        if VOID.fullmatch(fold(name))
        or (VOID.fullmatch(header) and truths[name] == 1)
        or (_VALID.fullmatch(header) and truths[name] == 0)
    ]
    text = template("{header} holds {names}, and not all such rows may count.")
    text = text.fill(header=guess.shown(index), names=names_of(names))
    adding = guess.naming(say("every row counts"), "part", index)
    if void and (len(void) < len(names) or not column.filled().all()):
        leaving = guess.where(say("leave out {names}", names=names_of(void)), index, *void, sign="!=")
        raise Open(text, [leaving, adding])
    is_marked = _MARKS_STATUS.search(header) or any(
        STATUS.fullmatch(fold(name)) or _VALID.fullmatch(fold(name)) for name in names
    )
    is_marked = is_marked or (guess.labels[index] is Label.OTHER and _name_units(names))
    if is_marked and len(names) > 1 and guess.plan.rows in ("trips", "days"):
        is_restated = (pd.Series(column.identities()).groupby(versions_of(records)).nunique() > 1).any()
        ranked, choices = _by_version(guess, index, names), guess.choices(index, _weights_first(names))
        answers = [*choices[:1], adding] if _name_units(names) else [adding, *ranked]
        answers = [*ranked, adding] if is_restated and ranked else answers
        raise Open(text, dict.fromkeys(answers + choices), bool(ranked) or _name_units(names))
    if len(names) == 1 and (is_marked or guess.plan.columns[index].drop) and guess.plan.rows == "trips":
        guess.plan.columns[index].role = "same"


def _name_units(names: list[str]) -> bool:
    """Whether the names are of different measures, as "Weight (t)" and "Value (1000 kr)" are."""
    asides = {fold(" ".join(bracketed(name))) for name in names}
    return len(asides) > 1 and any(units_in(aside, "t") for aside in asides)


def _weights_first(names: list[str]) -> list[str]:
    return sorted(names, key=lambda name: not units_in(name, "t"))


def _by_version(guess: Guess, index: int, names: list[str]) -> list[Answer]:
    if all(re.fullmatch(r"v?\d+", name, re.I | re.A) for name in names):
        order = sorted(names, key=lambda name: -int(name.lstrip("vV")))
    else:
        later = [name for name in names if re.match("definitiv|final|revis|correg|correct|amend", fold(name))]
        order = sorted(later, key=lambda name: not re.match("definitiv|final", fold(name)))
    label = say("where there are several, {name}", name=quoted(order[0] if order else ""))
    return [
        Answer(label, guess.naming("", "version", index).flags + setting("", "prefer", *order).flags)
    ] * bool(order)


def ask_of_repeats(guess: Guess, records: TidyRows) -> None:
    """What tells apart the records that give one variable for the same time."""
    plan = guess.plan
    if plan.rows == "fish":
        _ask_of_pooled_fish(guess, records)
    if plan.rows in ("trips", "fish"):
        # Trips are added up whatever else they differ in, which is left to be confirmed.
        for i in guess.labelled(Label.OTHER) if plan.rows == "trips" else ():
            is_unknown = plan.columns[i].why == "unknown"
            if is_unknown and _holds_names(guess, i) and is_mixed(records, records.cells(i)):
                plan.columns[i].role, plan.columns[i].why = "part", None
        return
    for name in records.variables:
        given, first = beside_first(records.frame, name, SAME)
        differs = given[name] != first[name]
        # Equal catches may still be those of two ports.
        suspect = differs | ((given[name] > 0) & (name in ADDITIVE))
        _ask_of_unknown(guess, records, name, given[suspect], first[suspect])
        if is_reading(name) and differs.any() and len(given) > len(records.frame) / 2:
            _ask_of_numbered_series(guess, records, name, given)
        if differs.any() and name in ADDITIVE and plan.repeats != "keep":
            fault = two_values(given[differs], first[differs], name, records)
            # A slip doubles a month or two. Landings fill most months with rows.
            is_usual = len(given) > max(len(records.frame) / 2, 2 * given["group"].nunique())
            raise Open(fault.text, [option(say("add them up"), "--repeats", "keep")], is_usual, fault.row)
        if name not in (*ADDITIVE, *TRUTHS):
            given, first = beside_first(records.frame, name, SAME[: 2 if is_reading(name) else 1])
            differs = given[name] != first[name]
            parts = [i for i in plan.having("part") if i not in guess.parts]
            if (index := _telling_apart(records, parts, given[differs], first[differs])) is not None:
                names = records.table.columns[index].take(given["row"].to_numpy()).distinct()
                text = say(
                    "the {name} differs by {header}, and cannot be added: {items}.",
                    name=word(name),
                    header=guess.shown(index),
                    items=names_of(names),
                )
                answers = [*guess.leaving(name), *guess.choices(index, names)]
                has_grounds = bool(guess.leaving(name)) or any(map(guess.likeness, names))
                raise Open(text, answers, has_grounds, given.loc[differs, "line"].iloc[0])


def _holds_names(guess: Guess, index: int) -> bool:
    """Numbers under a header that we do not know are prices or the like."""
    return bool(_CODE.search(fold(guess.header(index)))) or not all(map(is_value, guess.sample(index)))


def _numbers_rows(records: TidyRows, index: int) -> bool:
    """Whether a few whole numbers come once in each period, as the halves of a year do."""
    cells = records.cells(index)
    names, keys = cells.distinct(MOST_STATUSES + 1), records.frame[SAME]
    is_few = len(names) <= min(MOST_STATUSES, len(keys) / 2) and all(map(str.isdigit, names))
    return is_few and not keys.assign(name=cells.identities()).duplicated().any()


def _ask_of_pooled_fish(guess: Guess, records: TidyRows) -> None:
    """Names that we do not know may be species, if they are FAO's codes or their fish differ in size."""
    for i in guess.labelled(Label.OTHER) if "length" in records.frame else ():
        cells = records.cells(i)
        if guess.plan.columns[i].keep or not (_holds_names(guess, i) and is_mixed(records, cells)):
            continue
        names, sizes = cells.distinct(SAMPLE), records.frame["length"].groupby(cells.identities())
        medians = sizes.median()[sizes.size() >= FEWEST_FISH]
        is_coded = all(re.fullmatch("[A-Z]{3}", name) for name in names)
        if is_coded or (len(names) <= MOST_STATUSES and medians.max() > UNLIKE_SIZES * medians.min()):
            text = say(
                "{header} holds {names}, which may be species.", header=guess.shown(i), names=names_of(names)
            )
            answers = guess.choices(i, names)
            answers.insert(2, guess.naming(say("every row counts"), "part", i))
            raise Open(text, answers, max(map(guess.likeness, names)))


def _telling_apart(
    records: TidyRows, indices: list[int], ones: pd.DataFrame, others: pd.DataFrame
) -> int | None:
    """The first of these columns that differs within a pair of records."""
    for index in indices if len(ones) else []:
        names = records.table.columns[index].identities()
        if (names[ones["row"].to_numpy()] != names[others["row"].to_numpy()]).any():
            return index
    return None


def _ask_of_unknown(
    guess: Guess, records: TidyRows, name: str, later: pd.DataFrame, first: pd.DataFrame
) -> None:
    """A column that we do not know may hold ports, to be added, or species or versions, which must not be."""
    unknown = [
        i
        for i in guess.labelled(Label.OTHER, Label.UNIT)
        if _holds_names(guess, i) or _MARKS_STATUS.search(fold(guess.header(i))) or _numbers_rows(records, i)
    ]
    unknown += [
        i
        for i in guess.labelled(Label.REMARK)
        if records.cells(i).filled().all()
        and guess.plan.columns[i].why != "asked"
        and (_holds_names(guess, i) or len(guess.sample(i)) <= MOST_STATUSES < len(records.frame))
    ]
    unknown.sort(key=lambda i: len(guess.sample(i)))
    if (index := _telling_apart(records, unknown, later, first)) is None:
        return
    names = records.cells(index).distinct()
    text = say(
        "{when} has one {name} for each {header}: {items}.",
        when=records.describe(later.iloc[0]),
        name=word(name),
        header=guess.shown(index),
        items=names_of(names),
    )
    pairs = later["row"] != first["row"]
    is_twin = np.mean(np.abs(later[name] - first[name])[pairs] <= TWIN * first[name][pairs]) > 0.8
    is_version = guess.labels[index] is Label.REMARK or any(map(STATUS.fullmatch, map(fold, names)))
    ranked = _by_version(guess, index, names) if is_version else []
    if ranked and (differs := later[name] != first[name]).any():
        text = two_values(later[differs], first[differs], name, records, may_add=False).text
    ours = [each for each in names if variables_in(each) == {name}]
    answers = [*ranked, *guess.choices(index, list(dict.fromkeys(ours + _weights_first(names))))]
    is_measure = (
        any(map(says_something_else, names))
        or any(map(variables_in, names))
        or _MEASURES.search(fold(" ".join([guess.header(index), *names[:SAMPLE]])))
        or _MARKS_STATUS.search(fold(guess.header(index)))
    )
    is_named = max(map(guess.likeness, names[:SAMPLE]))
    is_unlike = ranked or _name_units(names) or (ours and any(map(says_something_else, names)))
    # Names that we do not know may be those of species, which are never added unasked.
    is_part = is_by_parts(guess) or names_part(guess.header(index)) or mostly(names_part, names[:SAMPLE])
    sizes = np.sort([later.loc[pairs, name], first.loc[pairs, name]], axis=0)
    is_part = is_part or (guess.labels[index] is Label.REMARK and np.mean(sizes[1] > APART * sizes[0]) > 0.8)
    if name in ADDITIVE and not is_unlike:
        place = 0 if (is_part or name != "catch") and not (is_twin or is_measure or is_named) else 1
        answers.insert(place, guess.naming(say("add them up"), "part", index))
    answers[3:3] = _splitting(guess, index)
    is_plain = name in ADDITIVE and not (is_measure or is_twin) and (is_part or name != "catch")
    sure = is_unlike or is_named or len(ours) == 1 or is_plain
    raise Open(text, answers, sure, later.loc[pairs, "line"].iloc[0])


def _ask_of_numbered_series(guess: Guess, records: TidyRows, name: str, twice: pd.DataFrame) -> None:
    """Where most moments have several readings, a column of a few numbers may hold depths or stations."""
    for index in guess.labelled(Label.OTHER, Label.COUNTER):
        column = records.table.columns[index].take(twice["row"].to_numpy())
        names = column.distinct()
        is_key = not twice.assign(name=column.identities()).duplicated([*SAME, "name"]).any()
        if is_key and len(names) <= twice.groupby(SAME[:2]).size().max() < len(twice):
            text = say(
                "there is one {name} for each {header}: {items}.",
                name=word(name),
                header=guess.shown(index),
                items=names_of(names),
            )
            answers = guess.choices(index, names)
            raise Open(
                text, [answers[0], guess.naming(say("average them"), "part", index), *answers[1:]], False
            )
