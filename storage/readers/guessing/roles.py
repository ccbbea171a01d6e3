"""Which kind of data a table holds, and what each of its columns is for."""

import re
from dataclasses import replace

import numpy as np

from phrasing import Text, listed, say
from storage.readers.account import Refusal, names_of, quoted, word
from storage.readers.applying.checks import PERCENT_SLACK
from storage.readers.applying.figures import ParsedCells
from storage.readers.applying.rows import SECTION
from storage.readers.cells.dates import full_year, month_number
from storage.readers.cells.spelling import fold, says_sum, says_summary
from storage.readers.cells.units import effort_unit, without_brackets
from storage.readers.cells.vocabulary import (
    Label,
    label_of,
    meaning,
    names_part,
    says_something_else,
    species_in,
)
from storage.readers.choices import (
    COUNTING,
    EACH_COLUMN,
    find_columns,
    known_name,
    name_trip_columns,
    typed_columns,
)
from storage.readers.guessing.context import Guess
from storage.readers.guessing.noaa_indices import noaa_anomalies
from storage.readers.guessing.outline import one_of_several_tables, settle_across
from storage.readers.guessing.recognition import Found, guess_time, recognise
from storage.readers.plan import ADDITIVE, OF_TRIPS, OTHER_KEYS, TIME, is_reading
from storage.readers.questions import Open, option
from storage.record.kinds import COUNTED_TIME, kinds_of

# Figures within this share of each other are more likely two accounts of one catch than two catches.
TWIN = 0.2
_BY_PARTS = re.compile(r"\b(por|by|segun) (puerto|port|caleta|region|zona|area|flota|fleet|arte|gear)")
_STEM = re.compile("catch|captur|land|desemb|vivo|live")
_LABEL_OF = {"vessel": Label.TRIP, "area": Label.PART, "gear": Label.PART, "mean_weight": Label.REMARK}
_A_PART = re.compile(r"^[hs][12]$|^[ivx]+$")


def assign_roles(guess: Guess) -> list[int]:
    """Returns the columns that are left, among which the figures may yet be."""
    plan, chosen = guess.plan, _chosen(guess)
    guess.parts, trip = set(chosen.pop("part", [])), chosen.pop("trip", None)
    for role in ("outside", "version", "factor", "ignore"):
        for i in chosen.pop(role, []):
            plan.columns[i].role = role
            plan.columns[i].why = "asked" if role == "ignore" else None
    taken = {i for indices in chosen.values() for i in indices} | guess.parts | set(trip or [])
    name_trip_columns(plan, guess.options)
    described = {name: chosen.pop(name) for name in OF_TRIPS if name in chosen}
    one_of_several_tables(guess, taken)
    across = settle_across(guess, chosen)
    # A name that runs across is recognised by its first column.
    stems = across.stems if across and len(set(across.stems.values())) > 1 else {}
    firsts = {stem: i for i, stem in reversed(stems.items())}
    table = guess.table
    for stem, i in firsts.items():
        table = table.with_column(i, replace(table.columns[i], header=stem))
    taken |= set(across.cells if across else ()) - set(firsts.values())
    free = [i for i in plan.having("ignore") if not plan.columns[i].why and i not in taken]
    found = recognise(table, free, across)
    if firsts:
        found = {
            name: kept
            for name, at in found.items()
            if (kept := [i for i in at if (i in firsts.values()) != (name in (*TIME, *OTHER_KEYS, "length"))])
        }
    if chosen.get("month") or chosen.get("date"):
        found = {name: at for name, at in found.items() if name not in ("month", "date")}
    guess.leave_out((i for name in chosen for i in found.get(name, [])), "unused")
    found |= chosen
    found |= guess_time(table, found, free, across)
    if "mean_weight" in described and ("age" in found or plan.across == "age"):
        found["weight"] = chosen["weight"] = described["mean_weight"]
    _set_kind(guess, found, chosen)
    _assign(guess, found, chosen, has_figures=not across or bool(firsts))
    for i in plan.having("ignore"):
        why = plan.columns[i].why or ("unused" if any(i in at for at in found.values()) else None)
        is_trip = i in (trip or [])
        label = Label.TRIP if is_trip else label_of(table.columns[i].header, guess.sample(i))
        label = _LABEL_OF.get(plan.columns[i].use, label)
        guess.label(i, Label.REMARK if why == "asked" else Label.PART if i in guess.parts else label)
        why = "asked" if i in guess.parts else plan.columns[i].why and (why or plan.columns[i].why)
        plan.columns[i].why, plan.columns[i].tells = why, "trip" if is_trip else None
    plan.effort_of = "row" if trip == [] else plan.effort_of
    return [i for i in free if i in guess.labels]


def _chosen(guess: Guess) -> Found:
    """The columns that --column gives for each name."""
    chosen: Found = {}
    headers, stems = guess.table.headers, guess.across.stems if guess.across else {}
    for name, header in typed_columns(guess.options):
        indices = chosen.setdefault(name, [])
        said = None if fold(header) in map(fold, headers) else fold(header)
        if said in COUNTING and name in ("effort", "count"):
            guess.plan.count_rows = "effort" if name == "effort" else "count"
        elif said != "none" and (name, said) != ("part", SECTION):
            found = [i for i, stem in stems.items() if fold(stem) == said][:1] or find_columns(
                headers, header, "--column"
            )
            # A column that runs across, named by its position, is only taken back among the others.
            is_across = guess.across and header.startswith("#") and found[0] in guess.across.cells
            if is_across and name in (*ADDITIVE, "cpue", "sst", "upwelling", "percent"):
                chosen = {said: at for said, at in chosen.items() if at or said != name}
            else:
                indices += [i for i in found if i not in indices]
    return chosen if chosen.keys() - TIME else chosen | noaa_anomalies(guess)


def _set_kind(guess: Guess, found: Found, chosen: Found) -> None:
    plan, options = guess.plan, guess.options
    names = {name for name, at in found.items() if at} | {plan.across or "", plan.count_rows or ""}
    if plan.across == "day" and not names & {"month", "date"}:
        raise Refusal.say("days run across, but no column gives their month. Add one, headed Mes or Month.")
    if chosen.get("catch"):
        # An assessment's summary has recruits too, but the user has said what they want from it.
        names -= {"recruits", "spawner_biomass"}
    if not options.kind:
        if not names & {*TIME, "age", "length", *COUNTED_TIME} and not options.year:
            raise Refusal.say(
                "no column of months, dates, years or ages was recognised among {headers}. Name one, as in "
                "--column month=HEADER or --column year=HEADER.",
                at=min(plan.header_rows, default=None),
                headers=names_of(guess.table.headers, 40),
            )
        if options.variable:
            variable = known_name(options.variable, "--variable")
            names = names & {*TIME, *OTHER_KEYS, "length" if variable == "count" else ""} | {variable}
        plan.kind = _one_kind(guess, kinds_of(names))
    if plan.kind == "length_sample" and names & {"month", "date"}:
        plan.kind = "monthly_length_sample"
    if plan.count_rows and not plan.holding.holds(plan.count_rows):
        raise Refusal.say(
            "a table of the kind {kind} has no {name}. Leave out --column {name}.",
            kind=plan.kind,
            name=plan.count_rows,
        )


def _one_kind(guess: Guess, kinds: list[str]) -> str:
    if len(kinds) > 1:
        text = say(
            "this table by age could be of several kinds. Choose with --kind {items}.",
            items=listed(kinds, "or"),
        )
        raise Open(text, (option(kind, "--kind", kind) for kind in kinds))
    if not kinds:
        words = [meaning(each) for each in fold(" ".join([*guess.titles, guess.about])).split()]
        names = ["percent", "count", "weight", "length", "mature"]
        said = [name for found in words if found and (name := found.name.replace("catch", "count")) in names]
        ages = guess.across.cells if guess.across else ()
        sums = np.ravel(np.nansum([ParsedCells(guess.table.columns[i]).least()[:3] for i in ages], axis=0))
        is_percent = bool(abs(sums[0] - 100) < PERCENT_SLACK or np.allclose(sums, 1, atol=0.01))
        order = dict.fromkeys(["percent"] * is_percent + said + names)
        answers = (option(word(name), "--variable", name) for name in order)
        raise Open(say("the table does not say what its figures by age are."), answers, said or is_percent)
    return kinds[0]


def _assign(guess: Guess, found: Found, chosen: Found, has_figures: bool) -> None:
    plan = guess.plan
    is_dated = bool(found.get("month") or found.get("date") or plan.across in ("month", "date"))
    for said, indices in ((said, at) for said, at in found.items() if at):
        name = said if plan.stands_for(said) in found else plan.stands_for(said)
        is_counted = name in COUNTED_TIME or (name == "quarter" and plan.holding.adds_to_years)
        if name in TIME and {"year", "month"}.isdisjoint(plan.holding.keys):
            continue
        if name in (*TIME, *plan.holding.keys) or (is_counted and not is_dated):
            indices = _one_key(guess, name, indices, found)
        elif plan.holding.holds(name) and has_figures:
            if len(indices) > 1 and not (said in chosen and name in ADDITIVE):
                raise several(guess, name, indices)
        elif said in chosen:
            raise Refusal.say(
                "--column names {said}, which a table of the kind {kind} does not have. It has {items}. "
                "Name another kind with --kind.",
                items=", ".join((*plan.holding.keys, *plan.holding.variables)),
                said=said,
                kind=plan.kind,
            )
        else:
            continue
        for i in indices:
            plan.columns[i].role, plan.columns[i].why = name, None
    _attach_errors(guess, found)


def _attach_errors(guess: Guess, found: Found) -> None:
    """A bare CV is that of the one index, and an error without its index is of no use."""
    plan = guess.plan
    for i in (i for i in plan.having("ignore") if not plan.columns[i].why):
        error, _, of = fold(without_brackets(guess.header(i))).partition(" ")
        named = {f"{stem}_{of.replace(' ', '_')}" for stem in ("index", "biomass")} & plan.values.keys()
        if error in ("cv", "se") and len(named) == 1:
            plan.columns[i].role = f"{min(named)}_{error}"
    errors = [name for name in plan.values if name.endswith(("_cv", "_se"))]
    series = [name for name in plan.values if name.startswith(("index", "biomass_")) and name not in errors]
    for i in plan.having(*(name for name in errors if name[:-3] not in series and series)):
        plan.columns[i].role = "ignore"
    for error in ("cv", "se") if len(series) == 1 and not errors else ():
        for i in found.get(error, [])[:1]:
            plan.columns[i].role = f"{series[0]}_{error}"


def _one_key(guess: Guess, name: str, indices: list[int], found: Found) -> list[int]:
    columns = [guess.table.columns[i] for i in indices]
    headers = {i: fold(without_brackets(guess.table.columns[i].header)) for i in indices}
    # A buoy's MM is the month and its mm the minute.
    if len(indices) == 1 or name == "hour" or list(headers.values()) == ["mm", "mm"]:
        return indices[:1]
    if name in ("month", "year"):
        # The month as a number and again as a name.
        one, *others = (
            column.each(lambda c: month_number(c) or full_year(c) or 0, np.int64) for column in columns
        )
        if one.any() and all((one == other).all() for other in others):
            return indices[:1]
    if name == "date" and found.get("month"):
        return []
    landed = [i for i in indices if re.search("desemb|arribo|llegada|recalada|land", headers[i])]
    if len(landed) != 1:
        raise several(guess, name, landed + [i for i in indices if i not in landed])
    return landed


def several(
    guess: Guess, name: str, indices: list[int], text: Text | None = None, sure: object = True
) -> Open:
    """Which of these columns is the one? They may be added only if none holds another."""
    means = _means_of(guess, indices) if is_reading(name) else []
    indices = means + indices
    headers = {i: guess.said.get(i) or guess.header(i) for i in indices}
    values = {i: ParsedCells(guess.table.columns[i]).least() for i in indices}
    stems = {i: stem[-1] for i, header in headers.items() if (stem := _STEM.findall(fold(header)))}
    is_nested = len(set(stems.values())) > 1
    wholes = _wholes(headers, stems if is_nested else {}, {i: float(np.nansum(values[i])) for i in indices})
    is_species = len(species_in(headers.values())) > 1
    order = sorted(
        indices, key=lambda i: (i not in means, -guess.likeness(headers[i]), (i in wholes) == is_species)
    )
    answers = [guess.naming(quoted(headers[i]), name, i) for i in order]
    # Parts share a header but for their own names; two measures of one thing have nearly the same figures.
    is_twin = (
        len(indices) == 2
        and np.mean(np.abs(values[indices[0]] - values[indices[1]]) <= TWIN * values[indices[0]]) > 0.8
    )
    units = {effort_unit(each) for header in headers.values() for each in fold(header).split()} - {None}
    is_unlike = wholes or is_nested or (name == "effort" and len(units) > 1)
    is_doubtful = len(set(headers.values())) < len(indices) or (
        name == "count" and any(map(says_something_else, headers.values()))
    )
    is_divided = is_by_parts(guess) or all(names_part(h) or _A_PART.search(fold(h)) for h in headers.values())
    is_named = guess.likeness(headers[order[0]])
    # Names that we do not know may be those of species.
    is_open = (text or name == "catch") and not is_divided
    may_add = name in ADDITIVE and len(indices) > 1 and not is_unlike
    if may_add:
        is_likeliest = not (is_species or is_twin or is_doubtful or is_open or is_named)
        answers.insert(0 if is_likeliest else 1, guess.naming(say("add them up"), name, *indices))
    parts = [i for i in indices if i not in wholes]
    is_alone = guess.plan.values.keys() <= {name} and not (is_nested or guess.across or guess.options.split)
    if name == "catch" and len(parts) > 1 and is_alone:
        each = guess.naming(say("a fishery for each"), name, *parts)
        answers.insert(2, replace(each, flags=(*each.flags, "--split", EACH_COLUMN)))
    asked = say(
        "{items} could each be the {name}. Choose one.", items=names_of(headers.values()), name=word(name)
    )
    has_grounds = (
        wholes or is_species or is_named or len(indices) == 1 or not is_open or (is_twin and not text)
    )
    return Open(text or asked, answers, sure and not is_doubtful and has_grounds)


def _means_of(guess: Guess, indices: list[int]) -> list[int]:
    """Beside a day's several readings, a column called "mean" that lies among them."""
    readings = np.array([ParsedCells(guess.table.columns[i]).least() for i in indices])
    low, high = np.fmin.reduce(readings), np.fmax.reduce(readings)
    named = (i for i, header in enumerate(guess.table.headers) if i not in indices and says_summary(header))
    found = {i: ParsedCells(guess.table.columns[i]).least() for i in named}
    return [i for i, values in found.items() if np.mean((low < values) & (values < high)) > 0.5]


def _wholes(headers: dict[int, str], stems: dict[int, str], sums: dict[int, float]) -> list[int]:
    """The columns that hold the others, by the first sign that any of them gives."""
    largest, words = max(sums, key=sums.__getitem__), {i: fold(header) for i, header in headers.items()}
    is_national = [i for i in words if re.search(r"\bna[ct]ional", words[i])] == [largest]
    signs = (
        [i for i in words if says_sum(headers[i]) or re.search(r"\btotal", words[i])],
        # Catch is landings and discards, and live weight is what was landed before it was gutted.
        [i for i in stems if stems[i] in ("catch", "captur")],
        [i for i in stems if stems[i] in ("live", "vivo")],
        [i for i in sums if len(sums) > 2 and np.isclose(2 * sums[i], sum(sums.values()), rtol=0.01)],
        [largest] * (is_national and not re.search("extranj|foreign", " ".join(words.values()))),
    )
    return next(filter(None, signs), [])


def is_by_parts(guess: Guess) -> bool:
    """Whether the title says that the table is by port, region, fleet or gear."""
    return bool(_BY_PARTS.search(fold(" ".join(guess.titles))))
