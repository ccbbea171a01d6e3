"""The manual is run, and nothing public is missing from it."""

import glob
import pkgutil
import re
import shlex
import shutil
from pathlib import Path

import psycopg
import pytest
import typer

import forecasting
from jobs.cli import app
from jobs.settings.fishery import FisherySettings
from jobs.settings.store import Configuration
from jobs.settings.typed import describe
from tools.write_settings_page import settings_page

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def run_line(store, line):
    program, *words = shlex.split(line.partition(" > ")[0], comments=True) or [""]
    if program == "mkdir":
        Path(*words).mkdir()
    elif program == "cardumen" and words != ["demo"]:
        store(*(found for word in words for found in (glob.glob(word) if "/*" in word else [word])))  # noqa: PTH207


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.slow
def test_the_commands_and_python_of_each_page_run(page, demo, demo_folder, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "examples")
    (tmp_path / "demo").mkdir()
    shutil.copy(demo.db, tmp_path / "demo")
    if page.name == "walkthrough.md":
        Path(demo.db).unlink()
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {}
    for block in blocks(text, "sh"):
        for line in block.replace("\\\n", " ").splitlines():
            run_line(demo, line)
    for block in blocks(text, "python"):
        exec(block, names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_the_readme_lists_every_page():
    assert [
        page.name
        for page in PAGES[1:]
        if page.relative_to(ROOT).as_posix() not in PAGES[0].read_text(encoding="utf-8")
    ] == []


def test_the_editor_has_every_page_in_both_languages_and_under_3000_words_to_read():
    pages = set((ROOT / "docs" / "editor").glob("*.md"))
    spanish = {page for page in pages if page.name.endswith(".es.md")}
    assert {page.with_suffix(".es.md") for page in pages - spanish} == spanish
    for language in (spanish, pages - spanish):
        assert 0 < sum(len(page.read_text(encoding="utf-8").split()) for page in language) < 3000


def test_the_editors_queries_answer_on_both_databases_and_for_the_read_only_role(demo, postgres, cluster):
    demo.load("month,catch\n1979-01,5000", fishery="ensenada-anchovy")
    queries = {query for page in PAGES for query in blocks(page.read_text(encoding="utf-8"), "sql")}
    assert (
        len(blocks(text_of("editor/queries.es.md"), "sql"))
        == len(blocks(text_of("editor/queries.md"), "sql"))
        >= 12
    )
    demo("copy", postgres)
    views_only, tables_too = blocks(text_of("service/postgresql.md"), "pgsql")
    as_editor = cluster(re.search(r"/(\w+)\?", postgres)[1], "editor:x")
    with psycopg.connect(postgres, autocommit=True) as owner:
        owner.execute(views_only + "ALTER ROLE editor PASSWORD 'x'")
        with psycopg.connect(as_editor, autocommit=True) as editor:
            for query in queries:
                assert len(editor.execute(query).fetchall()) == len(demo.rows(query)) > 0, query
            for view in demo.column("SELECT name FROM sqlite_master WHERE type = 'view'"):
                editor.execute(f"SELECT * FROM {view}")
            editor.execute("SET default_transaction_read_only = off")
            for forbidden in ("DELETE FROM note", "SELECT * FROM source"):
                with pytest.raises(psycopg.errors.InsufficientPrivilege):
                    editor.execute(forbidden)
        owner.execute(tables_too)
    assert "1979-01" in demo.on(as_editor)("export", "--fishery", "ensenada-anchovy").out
    demo.on(as_editor)("imports", "undo", 1, status=1)


def commands(command, path="cardumen"):
    children = getattr(command, "commands", {})
    if not children:
        yield path, [flag for parameter in command.params for flag in parameter.opts if flag.startswith("--")]
    for name, child in children.items():
        yield from commands(child, f"{path} {name}")


def test_every_command_and_flag_is_documented():
    page = text_of("service/commands.md")
    shared = page[page.index("The import options are") :].partition("\n\n")[0]
    for name, flags in commands(typer.main.get_command(app)):
        (row,) = re.findall(rf"^\| `{name}[ `].*", page, re.MULTILINE)
        row += shared if "import options" in row else ""
        assert [flag for flag in flags if not re.search(rf"`{flag}[ `]", row)] == [], name


def test_the_public_python_interface_is_listed_and_exists():
    section = text_of("service/commands.md").partition("## From Python")[2]
    listed = re.findall(r"`([\w.]+)`", section)
    paths = {name if "." in name else f"forecasting.{name}" for name in listed}
    assert paths >= {f"forecasting.{name}" for name in forecasting.__all__}
    for path in paths:
        assert pkgutil.resolve_name(path)


def test_the_page_of_settings_is_current():
    assert text_of("service/settings.md") == settings_page(), "Run `make settings`."


def test_every_setting_is_documented_with_its_default_and_meaning():
    expected = {
        f"| `{name}` | {default} | {meaning} |"
        for group in (FisherySettings, Configuration)
        for name, default, _, meaning in describe(group, {})
    }
    assert {
        line for line in text_of("service/settings.md").splitlines() if line.startswith("| `")
    } == expected


@pytest.mark.parametrize("page", ["service/views.md", "service/views.es.md"])
def test_every_view_is_documented_with_its_columns(demo, page):
    for view in demo.column("SELECT name FROM sqlite_master WHERE type = 'view'"):
        (listed,) = re.findall(rf"^\| `{view}` \|.*\| (.*) \|$", text_of(page), re.MULTILINE)
        columns = {row["name"] for row in demo.rows(f"PRAGMA table_info({view})")}
        assert {"fishery", *listed.split(", ")} == columns
