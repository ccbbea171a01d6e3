"""A plan as TOML that a person can edit, and back."""

import json
import re
import textwrap
import tomllib
from collections.abc import Iterable, Mapping

from pydantic import TypeAdapter, ValidationError

from phrasing import Text, joined, say
from storage.readers import instructions as limits
from storage.readers.account import Refusal, placed, quoted
from storage.readers.cells.months import months_of
from storage.readers.instructions import check_encoding
from storage.readers.plan import Plan
from storage.record.kinds import KINDS

_PLAN = TypeAdapter(Plan)
_ABOUT = {
    "unanswered": say(
        "Questions that the file gave no grounds to answer. Settle them below, and remove this."
    ),
    "kind": say("The kind of data."),
    "member": say("The file to take from an archive."),
    "sheet": say('The sheet, or "*" for all of them, one under another.'),
    "encoding": say("The encoding of the text."),
    "separator": say('What sets cells apart: a character, "spaces" or "wide spaces".'),
    "box": say("The part of a grid to average: south, north, west and east, in degrees."),
    "language": say("The language of the months' names, such as fr."),
    "header_rows": say("The rows of the header. It is found by its words if it has moved."),
    "first_row": say("The first row of figures, if not the one under the header."),
    "last_row": say("The last row to read."),
    "skip_rows": say("Rows to leave out."),
    "title_says": say("The variables and units that the title names. A file that names others is refused."),
    "across": say("The key that runs across. A longer file may have more such columns."),
    "year": say('The year of a table that gives none: a number, "title" or "headings".'),
    "year_inside": say("The number of a column whose cells hold a year beside other words."),
    "season_start": say("The month that opens the year, where years are seasons."),
    "season_year": say('Which of its two years names a season: "first" or "last".'),
    "period": say(
        'What a date stands for: "day", "week-start", "week-end", or the "end" of the time before.'
    ),
    "missing": say("Cells that mean no data."),
    "zero": say("Cells that mean zero."),
    "dash": say('What a dash means: "zero" or "missing". If not set, it is zero where a total shows so.'),
    "rows": say('What the rows are: "periods", "days", "trips" or "fish".'),
    "count_rows": say('Count the rows, as the "effort" or as the "count" of fish.'),
    "effort_of": say(
        'An effort repeated in rows of one "set", "day" or "trip" counts once; with "row", always.'
    ),
    "repeats": say('Rows that repeat: "keep" adds them, and "drop" counts them once.'),
    "prefer": say("The cells of the column of versions whose rows replace the others, the best first."),
}
_ABOUT_COLUMNS = (
    say("Every column follows, from left to right. Each may have:"),
    say(
        "role: a key (year, month, date, day_of_year, age...), a variable (catch, effort, sst...), part "
        "(rows are added over it), same (it must hold one name), split, version, total (of the row, as a "
        "check), factor (it multiplies the catch or count), variable (it names what the column of role "
        "value holds), ignore, or outside (of another table)."
    ),
    say(
        "at: what a column that runs across stands for, such as its month. unit, or unit_column: the "
        'number of a column of units. scale: "log", "log10", "cumulative" or "hh.mm". decimal: "." or ",". '
        'date_order: "dmy", "mdy" or "ymd".'
    ),
    say(
        "keep, drop: the cells that choose rows. fill_down: empty cells repeat the one above. means: "
        "what to read in place of a cell. tells: trip, ticket, vessel, place, set or species, to know "
        "the rows of one trip. made: a column that the header does not have."
    ),
    say(
        "gives: vessel, area, gear or mean_weight, to keep it with each trip. A column whose header says "
        'one of these gives it, unless this is "nothing".'
    ),
    say(
        'why: the reason for ignoring it. On a part, "asked" counts even rows that are marked as cancelled. '
        "On a variable, it says that the header needs no confirming."
    ),
)


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_toml(key)} = {_toml(each)}" for key, each in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def write_plan(plan: Plan, language: str | None = None, notes: Iterable[Text] = ()) -> str:
    """With comments, if a language is given for them. `notes` stand at the top."""

    def comment(*texts: Text) -> list[str]:
        wrapped = (textwrap.wrap(text.into(language), 100) for text in texts if language)
        return ["# " + "".join(filter(str.isprintable, line)) for lines in wrapped for line in lines]

    lines, blank = comment(say("How to read a table: cardumen import FILE --plan THIS_FILE"), *notes), Plan()
    for name, about in _ABOUT.items():
        value = getattr(plan, name)
        if value != getattr(blank, name) or name in ("kind", "rows"):
            lines += [*comment(about), f"{name} = {_toml(value)}"]
        elif language and name != "unanswered":
            lines += comment(joined((name, about), ": "))
    lines += ["", *comment(*_ABOUT_COLUMNS)]
    for number, column in enumerate(plan.columns, 1):
        stated = {name: value for name, value in vars(column).items() if value or name == "header"}
        lines += ["", f"[[columns]]  # {number}", *(f"{k} = {_toml(v)}" for k, v in stated.items())]
    return "\n".join(lines) + "\n"


def plan_from(fields: Mapping[str, object]) -> Plan:
    try:
        plan = _PLAN.validate_python(fields)
    except ValidationError as errors:
        error = errors.errors()[0]
        path = error["loc"][: 3 if error["loc"][0] == "columns" else 1]
        key = " ".join(str(step + 1 if isinstance(step, int) else step) for step in path)
        if error["type"] == "unexpected_keyword_argument":
            raise Refusal.say(
                "a plan has no '{key}'. Check its spelling against a saved plan.", key=key
            ) from None
        raise _cannot_be(key, error["input"]) from None
    years = range(limits.FIRST_YEAR, limits.LAST_YEAR + 1)
    faults = {
        "kind": plan.kind not in KINDS,
        "box": plan.box and (len(plan.box) != 4 or not plan.box[0] <= plan.box[1]),
        "header_rows": plan.header_rows != sorted({row for row in plan.header_rows if row > 0}),
        "year": isinstance(plan.year, int) and plan.year not in years,
        "season_start": plan.season_start not in (None, *range(1, 13)),
        "language": plan.language is not None and not months_of(plan.language),
    }
    for key, is_wrong in faults.items():
        if is_wrong:
            raise _cannot_be(key, getattr(plan, key))
    if plan.encoding:
        check_encoding(plan.encoding)
    return plan


def _cannot_be(key: str, value: object) -> Refusal:
    return Refusal.say(
        "'{key}' cannot be {value}. The comments in a saved plan say what it may be.",
        key=key,
        value=quoted(str(value)),
    )


def read_plan(text: str, name: str) -> Plan:
    try:
        return plan_from(tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        line = re.search(r"line (\d+)", str(error))
        fault = Refusal.say(
            "this is not valid TOML. Check its quotation marks, and that no name stands twice.",
            at=int(line[1]) if line else len(text.splitlines()),
        )
        raise placed(name, fault) from None
    except Refusal as fault:
        raise placed(name, fault) from None
