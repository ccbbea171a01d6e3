"""The use that was made of each column, or the reason for leaving it out."""

from collections.abc import Iterator

from phrasing import Text, joined, listed, say, template
from storage.readers.account import Lines, listing, names_of, quoted, word
from storage.readers.applying.tidy_rows import TidyRows
from storage.readers.cells.vocabulary import meaning
from storage.readers.plan import UNNAMED

_WHY = {
    "unknown": say("not recognised"),
    "remark": say("remarks"),
    "numbering": say("the rows' numbers"),
    "units": say("units"),
    "unused": say("not needed for this kind of table, or another column was taken"),
    "row_cpue": say("a month's CPUE is its catch over its effort"),
    "outside": say("of another table"),
    "total": say("a total, used only as a check"),
    "same": say("the same in every row"),
    "alone": say("no rows were combined over it"),
    "asked": say("as asked"),
}


def columns_read(records: TidyRows) -> tuple[Lines, tuple[str, ...]]:
    """How the table and each of its columns were understood, and the headers of those that were not used."""
    plan, table, how = records.plan, records.source.whole.table, Lines()
    names = [
        quoted(h) if h and plan.header_rows else say("column {number}", number=n)
        for n, h in enumerate(table.headers, 1)
    ]
    header = say("its header in row {row}", row=plan.header_rows[0]) if plan.header_rows else say("no header")
    how.say(
        "Read {description}, with {header}.",
        description=records.source.placed.grid.description,
        header=header,
    )
    how.say("Took {items}.", items=joined(_uses(records, names), "; "))
    unused = _unused(records)
    for why, at in unused.items():
        columns = listing(dict.fromkeys(names[i] for i in at), 40)
        how.say("Left out {columns}: {why}.", columns=columns, why=_WHY[why])
    if plan.skip_rows or plan.last_row or (plan.first_row and plan.header_rows):
        how.say(
            "Read from row {first} to row {last}, skipping [{rows}].",
            first=table.lines[0],
            last=table.lines[-1],
            rows=listing(plan.skip_rows),
        )
    if codes := plan.missing + plan.zero:
        how.say("{codes} stood for no data or for zero.", codes=names_of(codes))
    ignored = sorted(i for why, at in unused.items() for i in at if why != "total")
    return how, tuple(dict.fromkeys(table.columns[i].header or f"column {i + 1}" for i in ignored))


def _uses(records: TidyRows, names: list[Text | str]) -> Iterator[Text]:
    plan = records.plan
    for role, at in ({key: [i] for key, i in plan.keys.items()} | plan.values).items():
        held = [name for name in records.variables if name != "closed"] if role == UNNAMED else [role]
        figures = listed(map(word, held))
        if keys := plan.columns[at[0]].at:
            text = template("{figures} by {key} across, from {first} to {last}")
            yield text.fill(
                figures=figures, key=listed(map(word, keys)), first=names[at[0]], last=names[at[-1]]
            )
        else:
            yield say("{name} from {columns}", name=figures, columns=joined((names[i] for i in at), " + "))
    for i, column in enumerate(plan.columns):
        if plan.is_logbook and column.use != column.role:
            yield say("{name} from {columns}", name=word(column.use), columns=names[i])


def _unused(records: TidyRows) -> dict[str, list[int]]:
    plan, source = records.plan, records.source
    unused: dict[str, list[int]] = {}
    is_combined = records.frame["group"].max() + 1 < len(records.frame)
    of_units = {column.unit_column for column in plan.columns}
    for i, column in enumerate(plan.columns):
        why = (column.why or "asked") if column.role == "ignore" else column.role
        if why == "unknown" and (found := meaning(column.header)) and found.name in plan.values:
            why = "unused"
        elif why == "part":
            why = "same" if not source.data.columns[i].is_varied else why if is_combined else "alone"
        is_used = column.keep or column.drop or column.made or i + 1 in of_units
        is_used = is_used or (plan.is_logbook and column.use != column.role)
        if why in _WHY and not is_used and (column.header or source.whole.table.columns[i].filled().any()):
            unused.setdefault(why, []).append(i)
    return unused
