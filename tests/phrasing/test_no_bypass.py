"""No sentence for a user goes round the catalogue, where it would stay in English."""

import ast
import re
from html.parser import HTMLParser

import jinja2
import pytest
from jinja2 import nodes

from tools.update_catalogues import CALLS, PACKAGES, ROOT

# Two words in a row, one of which is of the small ones that no name or code has.
_SMALL = "a|an|the|is|are|was|has|have|no|not|of|to|in|at|for|with|and|or|it|be|must|cannot|this|all|as"
PROSE = re.compile(rf"(?:^|[ ({{])(?:{_SMALL}) [a-z{{]|[a-z}}] (?:{_SMALL})\b|^[A-Z][a-z]+ [a-z]+.*[.:?!]$")
# Errors and logs for a programmer.
FOR_PROGRAMMERS = {"ValueError", "TypeError", "AttributeError", "KeyError", "CompDocError", "debug"}
# These check the arguments of the Python interface, and word their errors in several steps.
ARGUMENT_CHECKS = (
    "monthly/forecast.py",
    "monthly/inputs.py",
    "inputs/user_tables.py",
    "inputs/user_records.py",
    "season/landings.py",
)
# How a result shows itself in a notebook. The Python interface is in English.
NOTEBOOK = {"plot", "_synopsis"}
# What the user's words go through.
OUTLETS = {
    "BadInput",
    "Invalid",
    "CannotFit",
    "NotIdentifiable",
    "StoreError",
    "Refusal",
    "RunOutcome",
    "print",
}
NOT_MESSAGES = {
    # Codes in the store and in plans.
    "not identifiable", "in course", "# From the first file.\n", "=(a formula)", "places or fleets",
    "catch with effort", "length > 0 and count > 0 and age >= 0", "cardumen {}",
    # What other programs say, which we recognise.
    "not authorized", "cannot modify", "may not be modified", "no matching results",
}  # fmt: skip
NAMES = re.compile("cardumen|Word|Excel|PNG|SVG")


def name_of(call):
    return getattr(call.func, "id", None) or getattr(call.func, "attr", "")


def words_of(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(each.value if isinstance(each, ast.Constant) else "{}" for each in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def bypasses(source):
    tree = ast.parse(source)
    # Elsewhere `say` is a `Language`, whose words are already the reader's.
    lazy = {
        each.name
        for node in tree.body
        if isinstance(node, ast.ImportFrom) and node.module == "phrasing"
        for each in node.names
    }
    return list(_bypasses(tree, lazy & {*CALLS, "joined", "listed"}, at_outlet=False))


def _bypasses(node, lazy, at_outlet):
    children = list(ast.iter_child_nodes(node))
    if (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)) or isinstance(node, ast.Assert):
        return
    if isinstance(node, ast.Dict):
        keys = [words_of(key) for key in node.keys]
        twinned = [
            value
            for key, value in zip(keys, node.values, strict=True)
            if {key, f"{key}_es"} <= {*keys} or key.endswith("_es")
        ]
        children = [each for each in children if each not in twinned]
    if isinstance(node, ast.FunctionDef) and node.name in NOTEBOOK:
        return
    if isinstance(node, ast.FunctionDef):
        lazy = lazy - {each.arg for each in node.args.args}
    if isinstance(node, ast.Call) and name_of(node) in FOR_PROGRAMMERS:
        return
    if isinstance(node, ast.Call) and name_of(node) in CALLS:
        children = [each for each in children if not isinstance(each, ast.Constant)]
    inner = node.value if isinstance(node, ast.FormattedValue) else None
    if isinstance(inner, ast.Call) and getattr(inner.func, "id", "") in lazy:
        yield ast.unparse(inner)
    if isinstance(node, ast.JoinedStr):
        children = [each for each in children if isinstance(each, ast.FormattedValue)]
    words = words_of(node)
    is_code = words in NOT_MESSAGES or re.search(r"SELECT |UPDATE |[\w)*]\|[\w.]|<\w+ |^(\w\w ){9}", words)
    if not is_code and (PROSE.search(words) or (at_outlet and re.search("[A-Za-z]{2}", words))):
        yield words
    outlet = isinstance(node, ast.Call) and (name_of(node) in OUTLETS or name_of(node).startswith("print_"))
    for child in children:
        yield from _bypasses(child, lazy, outlet and child in node.args[:1])


def bare_words(template):
    """What a page shows or speaks, apart from the values that are put into it."""
    pieces = jinja2.Environment(autoescape=True).parse(template).find_all(nodes.TemplateData)
    shown = []

    class Page(HTMLParser):
        def handle_starttag(self, tag, attributes):
            spoken = ("alt", "title", "placeholder", "aria-label")
            shown.extend(value or "" for name, value in attributes if name in spoken)

        def handle_data(self, data):
            if not self.cdata_elem:
                shown.append(data)

    Page().feed(" ".join(each.data for each in pieces) + "<p>")
    return [each.strip() for each in shown if re.search("[A-Za-z]{3}", NAMES.sub("", each))]


def found_in(pattern, finder):
    paths = (path for package in PACKAGES for path in sorted((ROOT / package).rglob(pattern)))
    return [
        (path.relative_to(ROOT).as_posix(), words)
        for path in paths
        if not path.as_posix().endswith(ARGUMENT_CHECKS)
        for words in finder(path.read_text(encoding="utf-8"))
    ]


def test_the_code_has_no_sentence_outside_the_catalogue():
    assert found_in("*.py", bypasses) == []


def test_the_templates_have_no_words_outside_the_catalogue():
    assert found_in("*.html", bare_words) == []


@pytest.mark.parametrize(
    "source",
    [
        'BadInput(f"{name} has no {what} yet. Import its data, then: cardumen run {job}")',
        'CannotFit("Impossible")',
        'print_prose("Done")',
        'basis = f"{WHOLE_STOCK}, at the end of the year"',
        'label = "Nothing new."',
        'say("Because {why}.", why="the fit is poor")',
        "from phrasing import say\nline = f\"{name}: {say('Saved')}\"",
    ],
)
def test_a_sentence_outside_the_catalogue_is_found(source):
    assert len(bypasses(source)) == 1


def test_words_in_a_template_are_found():
    page = '<style>p {color: red}</style><p class="lead">{{ say("Saved") }} Done<img alt="Logo"></p>'
    assert bare_words(page) == ["Done", "Logo"]
