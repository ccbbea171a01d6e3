"""The command line in Spanish: no English for a person, and no change for a program."""

import logging
import re
import shlex
import shutil

import pytest
import typer

from jobs.cli import app, invoke
from jobs.cli.usage import PLACEHOLDERS
from jobs.locale.language import spoken
from phrasing import Text
from phrasing.catalogues import translation
from tools.update_catalogues import ROOT, languages

# Names that a user types, such as the variables year and weight, are the same in every language.
ENGLISH = re.compile(
    r"(?<![\w=./-])(?:the|is|are|was|not|of|and|to|for|with|from|in|it|this|that|be|should|cannot|yes|"
    r"usage|options?|commands?|arguments?|required|missing|invalid|warning|rows?|months|years|stock|"
    r"value|failed|doubtful|accepted)(?![\w=/-])",
    re.IGNORECASE,
)
QUOTED_CODE = re.compile(r"`[^`]*`")


def english_in(text):
    return [line for line in text.splitlines() if ENGLISH.search(QUOTED_CODE.sub("", line))]


def commands(command=None, path=()):
    command = command or typer.main.get_command(app)
    yield path, command
    for name, each in getattr(command, "commands", {}).items():
        yield from commands(each, (*path, name))


@pytest.fixture(autouse=True)
def in_spanish(monkeypatch):
    monkeypatch.setenv("CARDUMEN_LANG", "es")


@pytest.mark.parametrize("language", sorted(languages()))
def test_all_help_is_translated(language):
    """Declare it with `help=say("...").en`, `option(say("..."))` or `argument(say("..."), "NAME")`."""
    helps = {each.help for _, command in commands() for each in (command, *command.params) if each.help}
    assert len(helps) > 80
    assert [text for text in helps if not translation(text, language)] == []
    assert [path for path, command in commands() if not command.help] == []


def test_every_word_that_stands_for_a_value_is_translated():
    parameters = [each for _, command in commands() for each in command.params]
    assert [each.name for each in parameters if each.param_type_name == "argument" and not each.metavar] == []
    words = {word for each in parameters for word in re.findall("[A-Z_]+", each.metavar or "")}
    assert words - PLACEHOLDERS.keys() <= {"ID", "N", "MM", "CRON", "URL"}


def test_help_follows_the_language_of_each_call(capsys, monkeypatch):
    for path in ([], ["import"], ["run"], ["schedule"], ["schedule", "set"], ["optimal-effort"]):
        assert invoke([*path, "--help"]) == 0
    shown = capsys.readouterr().out
    assert [
        line for line in english_in(shown) if "zero|missing" not in line and "(missing)" not in line
    ] == []
    assert "Uso: cardumen import [OPCIONES] {ARCHIVO}" in shown
    assert "--fishery NOMBRE" in shown
    assert "[obligatorio]" in shown
    monkeypatch.setenv("CARDUMEN_LANG", "en")
    invoke(["import", "--help"])
    assert "Usage: cardumen import [OPTIONS] {FILE}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("", "Falta el comando."),
        ("show", "Uso: cardumen show"),
        ("shw", "No existe el comando 'shw'. ¿Quiso decir 'show'?"),
        ("zzz", "No existe el comando 'zzz'."),
        ("run", "Falta el argumento 'TAREA'. Elija entre:"),
        ("sql", "Falta el argumento 'CONSULTA'."),
        ("run {x}", "para 'TAREA': '{x}' no está entre 'ingest', "),
        ("run due --workers 0", "para '--workers': debe ser mayor o igual que 1."),
        ("run due --workers 999", "menor o igual que 256"),
        ("run due --workers dos", "un número entero"),
        ("scheduler --poll 1,5", "con punto si lleva decimales"),
        ("run due --worker 1", "opciones parecidas: --workers"),
        ("status --db x", "--db va antes del comando."),
        ("status a b", "Sobran argumentos (a b)"),
        ("bulletin", "Falta la opción '--out'."),
        ("bulletin --out", "necesita un valor"),
        ("bulletin --annex=1", "no lleva valor"),
    ],
)
def test_a_mistyped_command_line_is_explained(local, line, expected):
    shown = local(*line.split(), status=2).err
    assert expected in shown
    assert english_in(shown) == []


MISTAKES = (
    "import no-existe.csv --fishery sardina",
    "import examples/sardina-captura.csv --fishery otra",
    "import examples/sardina-captura.csv --fishery sardina --variable pesca",
    "imports undo 99",
    "fishery set sardina horizon=mil",
    "fishery set sardina closed_months=13",
    "fishery set sardina horizonte=3",
    "show forecast --fishery sardinas",
    "show forecast --fishery sardina --model otro",
    "run monthly --as-of ayer",
    "bulletin --out boletin.pdf",
    "source add otra no-existe",
    "schedule set backup nunca",
    "schedule set all --timezone Marte",
    "restore no-existe.db",
)


@pytest.mark.slow
def test_the_walkthrough_with_mistakes_shows_no_english(local, tmp_path, monkeypatch, caplog):
    (page,) = ROOT.glob("docs/**/walkthrough.md")
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "examples")
    (tmp_path / "capturas").mkdir()
    monkeypatch.chdir(tmp_path)
    caplog.set_level(logging.INFO, "jobs")
    steps = re.findall(r"^cardumen ((?!sql).*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    assert len(steps) > 10
    results = [
        local(*shlex.split(step)) for step in (*steps, "imports list", "fishery list", "schedule list")
    ]
    results += [local(*mistake.split(), status=2) for mistake in MISTAKES]
    logged = [spoken().label(r.msg) if isinstance(r.msg, Text) else r.getMessage() for r in caplog.records]
    shown = "\n".join([*logged, *(result.out + result.err for result in results)])
    print(shown)  # pytest shows it on a failure
    assert english_in(shown) == []


def test_an_assessment_reads_in_spanish_with_its_marks(demo):
    shown = demo("show", "assessment", "--fishery", "ensenada-anchovy").out
    assert english_in(shown) == []
    assert re.search(r"B/Brms\) +\d,\d+ ", shown)
    limit = demo("show", "assessment", "--fishery", "ensenada-anchovy", "--model", "catch-limit").out
    assert "toda la población, peso vivo, al inicio del año" in limit


def test_every_stored_basis_has_words(demo):
    rows = demo.rows("SELECT DISTINCT basis, basis_es FROM estimate WHERE basis <> ''")
    assert len(rows) > 20
    assert [row for row in rows if english_in(row["basis_es"]) or row["basis_es"] == row["basis"]] == []


def test_what_programs_read_is_the_same_in_any_language(demo, monkeypatch, set_clock):
    set_clock("2030-01-01T00:00Z")
    demo("schedule", "set", "all", "off")
    lines = ("status", "fishery list", "config show", "fishery show ensenada-anchovy", "imports list")

    def printed():
        return [demo(*line.split(), "--format", "json").out for line in lines]

    spanish = printed()
    monkeypatch.setenv("CARDUMEN_LANG", "en")
    assert printed() == spanish


def test_a_querys_columns_and_text_stay_as_they_are(demo):
    shown = demo("sql", "SELECT 'failed' AS status, 1234.5 AS value, 1987 AS year").out
    assert shown.splitlines()[0].split() == ["status", "value", "year"]
    assert re.search("failed +1\xa0234 +1987", shown)


def test_the_list_of_fisheries_gives_their_spanish_titles(demo):
    assert "Anchoveta peruana" in demo("fishery", "list").out
    assert "Peruvian anchoveta" in demo("fishery", "list", "--format", "csv").out


def test_a_season_that_has_not_begun_and_is_sure_to_fill_its_quota_is_told_plainly(demo):
    told = demo("what-if", "--fishery", "ensenada-anchovy", "--quota", "20000").out
    assert "20 000 t. De enero a diciembre de 1979. La probabilidad de" in " ".join(told.split())
