"""Which variable the figures are of, where no header says so."""

import re
from collections.abc import Sequence

import numpy as np

from phrasing import joined, listed, say
from storage.readers.account import Refusal, listing, names_of, quoted, word
from storage.readers.applying.checks import SST_RANGE
from storage.readers.applying.figures import ParsedCells
from storage.readers.applying.rows import Body
from storage.readers.cells.dates import full_year
from storage.readers.cells.numbers import is_value
from storage.readers.cells.spelling import TYPED, fold, says_sum, says_summary
from storage.readers.cells.units import bracketed, units_in, units_in_prose, without_brackets
from storage.readers.cells.vocabulary import (
    Label,
    label_of,
    meaning,
    names_part,
    says_something_else,
    species_in,
    variables_in,
)
from storage.readers.choices import EVERY_NAME, known_name, typed_columns
from storage.readers.files.table import SAMPLE, Table, mixed
from storage.readers.guessing.across import Across
from storage.readers.guessing.context import Guess, mostly, numbers_in
from storage.readers.guessing.periods import FEWEST_ROWS, ask_of_months
from storage.readers.guessing.recognition import is_anonymous, is_serial_number
from storage.readers.guessing.roles import several
from storage.readers.plan import RAISED, TIME, TRUTHS, UNNAMED, is_reading
from storage.readers.questions import PRINTED_ANSWERS, Open, option
from storage.record.kinds import BOOKKEEPING

_AMOUNT = re.compile(r"\b(cantidad|[cq]u?antida?de|quantit\w+|menge|mengde|volumen?|produ[ck]\w+)\b")


def wanted_variable(guess: Guess) -> str | None:
    plan, typed = guess.plan, guess.options.variable
    if not typed:
        return None
    if plan.kind == "climate_index":
        typed = "climate_" + typed.removeprefix("climate_")
    wanted = plan.stands_for(known_name(typed, "--variable"))
    if not plan.holding.holds(wanted):
        raise Refusal.say(
            "--variable {wanted} is not in a table of the kind {kind}, which has {items}. Name another kind "
            "with --kind.",
            items=", ".join(plan.holding.variables),
            wanted=wanted,
            kind=plan.kind,
        )
    return wanted


def find_figures(guess: Guess, spare: list[int]) -> None:
    """Find the figures that no header names: the cells of a wide table, or the columns that are left over."""
    plan, wanted = guess.plan, wanted_variable(guess)
    numeric = [i for i in spare if _is_spare_figures(guess, i)]
    _text_key(guess, spare, numeric)
    ask_of_months(guess, spare)
    across = guess.across
    cells = {i: cell for i, cell in across.cells.items() if plan.columns[i].why != "asked"} if across else {}
    if across and len(set(across.stems.values())) < 2:
        _take(guess, dict.fromkeys(cells, UNNAMED))
        totals = [i for i in spare if says_sum(guess.header(i)) and i in guess.labels]
        # Beside "Total Ene-Mar", the plain "Total" is the one of the whole row.
        _take(guess, dict.fromkeys(sorted(totals, key=lambda i: len(guess.header(i)))[:1], "total"))
    elif wanted in plan.values:
        others = [name for name in plan.values if not f"{name}_".startswith(f"{wanted}_")]
        guess.leave_out(plan.having(*others), "unused")
    elif "length" in plan.holding.keys and not (plan.values or plan.count_rows or wanted):
        _counts_of_fish(guess, numeric)
    elif wanted or not (plan.values or plan.count_rows):
        _left_over(guess, numeric, wanted)
    elif plan.kind in ("monthly", "annual") and not plan.values.keys() & {"catch", "cpue", "index"}:
        _ask_of_unread_catch(guess, numeric)
    for i, cell in cells.items():
        assert across
        first = next(j for j in cells if across.stems.get(j) == across.stems.get(i))
        if first in plan.value_columns:
            _take(guess, {i: plan.columns[first].role})
            plan.columns[i].at = {across.key: cell.replace(TYPED, "")}


def _take(guess: Guess, roles: dict[int, str]) -> None:
    for i, role in roles.items():
        guess.plan.columns[i].role, guess.plan.columns[i].why = role, None
        guess.labels.pop(i, None)


def _is_spare_figures(guess: Guess, index: int) -> bool:
    column = guess.table.columns[index]
    header = guess.said.get(index) or column.header
    is_label = label_of(header, []) is not Label.OTHER and not is_anonymous(column) and not says_sum(header)
    is_label &= meaning(header) != (UNNAMED, True) and (meaning(header) != ("index", True) or index == 0)
    # A long title over the figures may well have a word such as "especie" in it.
    is_weighed = bool(units_in(" ".join(bracketed(column.header)), "t"))
    return (is_weighed or not is_label) and mostly(is_value, guess.sample(index))


def _text_key(guess: Guess, spare: list[int], numeric: list[int]) -> None:
    """Vessel classes or surveys under a header that we do not know, or running across."""
    plan = guess.plan
    key = next((key for key in ("vessel_class", "survey") if key in plan.holding.keys), None)
    if not key or key in plan.keys:
        return
    named = [i for i in spare if i not in numeric and guess.sample(i)]
    headers = {i: without_brackets(guess.header(i)).strip() for i in numeric}
    across = {i: header for i, header in headers.items() if not says_summary(header)}
    if len(named) == 1 and (plan.values or guess.across):
        _take(guess, {named[0]: key})
    elif across and not plan.values and not guess.across:
        guess.across, plan.across, guess.said = Across(key, across), key, dict.fromkeys(across, "")
    else:
        raise Refusal.say(
            "no column of {key} was recognised among {headers}. Name it with --column {key}=HEADER.",
            key=key,
            headers=names_of(guess.table.headers, 40),
        )


def _counts_of_fish(guess: Guess, numeric: list[int]) -> None:
    """A row is one fish, unless a column of figures says how many."""
    plan, table = guess.plan, guess.table
    sizes = numbers_in(*(table.columns[i] for i in plan.having("length")))
    # Single fish have their weights beside them, but they do not come one to each class.
    is_classes = len(sizes) == len(table.lines) > FEWEST_ROWS and not np.ptp(np.diff(sizes).round(6))
    serials = [i for i in numeric if is_serial_number(table.columns[i]) and not is_classes]
    numeric = [i for i in numeric if i not in serials and (is_classes or guess.sample(i) != ["0"])]
    counts = [
        i for i in numeric if not (found := meaning(guess.header(i))) or found.name in ("percent", UNNAMED)
    ]
    unused = counts or numeric * is_classes
    if not unused:
        plan.count_rows = "count"
        return
    sums = {i: np.nansum(ParsedCells(table.columns[i]).least()) for i in unused}
    totals = [i for i in unused if says_sum(guess.header(i)) and np.isclose(2 * sums[i], sum(sums.values()))]
    if totals:
        _take(guess, {totals[0]: "count"})
        return
    names = [
        table.columns[i].identities()
        for i in (*plan.keys.values(), *guess.labels)
        if i not in (*numeric, *serials) and guess.labels.get(i) is not Label.COUNTER
    ]
    is_by_class = len(np.unique(mixed(table.lines * 0, names))) > 0.9 * len(table.lines)
    text = say(
        "rows would be counted as one fish each, and the figures under {names} would go unused.",
        names=names_of(map(guess.header, unused)),
    )
    asked = several(guess, "count", unused).question
    answers = list(asked.answers)
    answers.insert(len(answers) * is_by_class, option(say("each row is one fish"), "--column", "count=rows"))
    sure = counts and (asked.has_likeliest or not is_by_class)
    raise Open(text, answers[:-1][: PRINTED_ANSWERS - 1] + answers[-1:], sure)


def _ask_of_unread_catch(guess: Guess, numeric: list[int]) -> None:
    """Beside an effort, weights or species under headers that we do not know are likely the catch."""

    def may_be_catch(header: str) -> object:
        is_species = species_in([header]) or re.fullmatch("[A-Z]{3}", header) or guess.likeness(header)
        is_known = meaning(header) or says_something_else(header)
        return not is_known and (is_species or units_in(header, "t") or _AMOUNT.search(fold(header)))

    found = [i for i in numeric if may_be_catch(guess.header(i))]
    if found and "effort" in guess.plan.values and "catch" not in dict(typed_columns(guess.options)):
        names = names_of(map(guess.header, found))
        text = say("no column of catch was recognised. Is it one of {names}?", names=names)
        is_bare_code = len(found) == 1 and re.fullmatch("[A-Z]{3}", guess.header(found[0]))
        asked = several(guess, "catch", found, text, not is_bare_code or guess.likeness(is_bare_code[0]))
        raise Open(text, [*asked.question.answers, *guess.leaving("catch")], asked.question.has_likeliest)


def ask_of_other_figures(guess: Guess) -> None:
    """Columns that are left out, and that would change the catch or the count if they were not."""
    plan = guess.plan
    for i in (i for i in guess.labels if plan.columns[i].why != "asked" and not plan.having("factor")):
        header, is_raised = guess.header(i), RAISED & {*plan.values, plan.count_rows}
        if is_raised and meaning(header) == ("factor", True) and guess.sample(i) != ["1"]:
            text = say("the figures may or may not have been multiplied by {header}.", header=quoted(header))
            answers = [
                guess.naming(say("multiply them"), "factor", i),
                guess.naming(say("leave it out"), "ignore", i),
            ]
            raise Open(text, answers, False)


def _left_over(guess: Guess, numeric: list[int], wanted: str | None) -> None:
    plan = guess.plan
    meanings = {i: found.name if (found := meaning(guess.header(i))) else "" for i in numeric}
    valued = [i for i in numeric if meanings[i] == UNNAMED or (wanted, meanings[i]) == ("upwelling", "index")]
    unknown = [i for i in numeric if not meanings[i] or (wanted and meanings[i] not in EVERY_NAME)]
    untimed = [i for i in numeric if meanings[i] not in TIME or plan.columns[i].why != "unused"]
    numeric = valued or unknown or untimed
    if wanted == "index" and len(numeric) > 1 and not guess.across and _take_indices(guess, numeric):
        return
    is_lone = not plan.values and len(numeric) == 1
    if is_lone and (wanted or valued or is_anonymous(guess.table.columns[numeric[0]])):
        _take(guess, {numeric[0]: UNNAMED})
        return
    names = {i: guess.said.get(i) or guess.header(i) for i in numeric}
    text = say(
        "no column of {items} was recognised among {headers}.",
        items=listed(map(word, [wanted] if wanted else plan.holding.variables[:5]), "or"),
        headers=names_of(guess.table.headers, 40),
    )
    if not numeric:
        raise Refusal(joined((text, say("Name one with --column NAME=HEADER."))))
    plain = [i for i in numeric if not says_something_else(names[i]) and (not wanted or not meanings[i])]
    weighed = [i for i in plain if units_in(names[i], "t")]
    numeric = weighed or (_with_places(guess, plain) if len(plain) > 1 else plain) or numeric
    likely = wanted or ("catch" if weighed else _likeliest(guess, numeric) if plain else None)
    if likely == "index" and not wanted:
        raise Open(text, [option(say("indices of abundance"), "--variable", "index")])
    name = likely if likely and plan.holding.holds(likely) else _variables_for(guess, numeric)[0]
    if len(numeric) > 1:
        raise several(guess, name, numeric, text, name == likely and plain)
    names_first = dict.fromkeys(
        [name, *(v for v in _variables_for(guess, numeric) if not (weighed and is_reading(v)))]
    )
    raise Open(
        text, (guess.naming(word(each), each, *numeric) for each in names_first), name == likely and plain
    )


def _with_places(guess: Guess, figures: list[int]) -> list[int]:
    """Among columns of places, QC is a province and no flag, and Caleta is a port and no column of ports."""
    headers = {
        i: guess.header(i) for i in guess.labels if i > figures[0] and mostly(is_value, guess.sample(i))
    }
    places = [
        i
        for i, header in headers.items()
        if re.fullmatch("[A-Z]{2,3}", header)
        or names_part(header)
        or guess.labels[i] in (Label.PART, Label.STATION, Label.SPECIES)
    ]
    return sorted({*figures, *(i for i in places if guess.plan.columns[i].why != "asked")})


def _take_indices(guess: Guess, numeric: list[int]) -> bool:
    """Each column as an index named after its header, if the headers make names that differ."""
    plan = guess.plan
    words = {i: fold(without_brackets(guess.header(i))).replace("%", "").split() for i in numeric}
    names = {i: "index_" + "_".join(words[i]) for i in numeric}
    if len(set(names.values())) < len(names) or not all(plan.holding.holds(name) for name in names.values()):
        return False
    guess.leave_out(plan.having(*(name for name in plan.values if not name.startswith("index"))), "unused")
    _take(guess, names)
    return True


def _variables_for(guess: Guess, indices: list[int]) -> list[str]:
    """What these columns may hold. Their size orders the answers, but is no grounds to propose one."""
    plan, numbers = guess.plan, numbers_in(*(guess.table.columns[i] for i in indices))
    names = [name for name in plan.holding.variables if name not in (*BOOKKEEPING, *TRUTHS)]
    names += ["climate_oni", "climate_pdo", "climate_mei", "climate_icen"] * (plan.kind == "monthly")
    is_small = (numbers % 1).any() and numbers.max() < SST_RANGE[1] and plan.kind == "monthly"
    return sorted(names, key=lambda name: not (is_small and is_reading(name)))


def _likeliest(guess: Guess, indices: list[int], notes: Sequence[str] = ()) -> str | None:
    """By the words around the table."""
    titles = " ".join(guess.titles)
    for words in (titles, guess.about, " ".join(notes)):
        named = {guess.plan.stands_for(name) for name in variables_in(words)}
        named = named or ({"index"} if re.search(r"\bind(ex|ice)", fold(words)) else set())
        if len(named) == 1 and guess.plan.holding.holds(min(named)):
            return min(named)
    numbers = numbers_in(*(guess.table.columns[i] for i in indices))
    if numbers.min(initial=0) < 0 or re.search(r"\b(valor|value|precio|price)", fold(titles + guess.about)):
        return None
    headers = [guess.header(i) for i in indices]
    is_weighed = any(units_in(cell, "t") for i in guess.labelled(Label.UNIT) for cell in guess.sample(i))
    is_weighed |= any(units_in_prose(line, "t") for line in guess.titles)
    return "catch" if is_weighed or species_in(headers) or _AMOUNT.search(fold(" ".join(headers))) else None


def name_figures(guess: Guess, body: Body) -> None:
    plan, wanted = guess.plan, wanted_variable(guess)
    columns = plan.having(UNNAMED)
    if not columns or _named_by_row(guess, body.table, wanted):
        return
    stem = guess.said.get(columns[0], "")
    by_stem = [name for name, header in typed_columns(guess.options) if stem and fold(header) == fold(stem)]
    variable = wanted or next(iter(by_stem), None) or plan.holding.usual_variable
    titled = variables_in(stem) or variables_in(" ".join([*guess.titles, guess.table.headers[0]]))
    if not variable and len(titled) == 1 and plan.holding.holds(plan.stands_for(min(titled))):
        variable = plan.stands_for(min(titled))
        guess.account.how.say("The title says that the figures are {variable}.", variable=word(variable))
    if not variable:
        likely = _likeliest(guess, columns, body.notes)
        names = dict.fromkeys([likely] * plan.holding.holds(likely or "") + _variables_for(guess, columns))
        answers = (option(word(name), "--variable", name) for name in names if name)
        raise Open(say("the table does not say what its figures are."), answers, likely in names)
    if titled and variable not in titled and plan.kind == "monthly":
        guess.account.warnings.say(
            "The figures were read as {variable}, but the title speaks of {items}.",
            variable=word(variable),
            items=listing(map(word, sorted(titled))),
        )
    _take(guess, dict.fromkeys(columns, variable))


def _named_by_row(guess: Guess, table: Table, wanted: str | None) -> bool:
    """A row for catch and another for effort, told apart by a column of names or by headings."""
    plan = guess.plan
    for index in guess.labelled(Label.OTHER, Label.UNIT):
        column = table.columns[index]
        named = {text: variables_in(text) for text in column.distinct(SAMPLE)}
        known = {text: plan.stands_for(min(found)) for text, found in named.items() if len(found) == 1}
        variables = set(known.values())
        is_lone = len(variables) == 1 and (len(known) > 1 or guess.labels[index] is Label.UNIT)
        is_margin = column.filled().mean() < 1 and not column.header and not plan.columns[index].keep
        if not known or is_lone or is_margin or not all(plan.holding.holds(name) for name in variables):
            continue
        if plan.columns[index].keep and wanted and len(named) == 1:
            known = dict.fromkeys(named, wanted)
        unknown = [text for text in named if text not in known]
        if index == plan.section and len(known) == 1 and unknown and all(map(full_year, unknown)):
            # The title, and the headings of the later years.
            continue
        if unknown or len(variables) < len(known) or (wanted and wanted not in known.values()):
            order = sorted(
                named, key=lambda text: (known.get(text) != (wanted or "catch"), text not in known)
            )
            answers = [guess.only(index, text) for text in order]
            if len(variables) == len(known) > 1 and not wanted:
                answers.insert(0, guess.where(listed(map(quoted, known)), index, *known))
            text = say(
                "{header} names several things: {items}.", header=quoted(column.header), items=names_of(named)
            )
            raise Open(text, answers, not wanted or wanted in variables)
        if len(named) == 1:
            guess.said |= dict.fromkeys(plan.having(UNNAMED), min(named))
            _take(guess, dict.fromkeys(plan.having(UNNAMED), known[min(named)]) | {index: "same"})
        else:
            _take(guess, {index: "variable"})
            plan.columns[index].means = {
                text: name if wanted in (None, name) else "ignore" for text, name in known.items()
            }
        return True
    return False
