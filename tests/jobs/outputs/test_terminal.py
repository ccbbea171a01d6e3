"""The terminal prints the blocks that the bulletin and the desk show."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import jobs
from jobs.outputs.blocks import Grid, Paragraph
from jobs.outputs.terminal import as_lines

ANCHOVY = ("--fishery", "ensenada-anchovy")


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("columns", [80, 100])
def test_the_assessment_fits_on_a_screen(demo, monkeypatch, language, columns):
    monkeypatch.setenv("CARDUMEN_LANG", language)
    monkeypatch.setattr("jobs.cli.terminal.as_lines", lambda blocks, _: as_lines(blocks, columns))
    lines = demo("show", "assessment", *ANCHOVY).out.splitlines()
    assert 25 < len(lines) <= 50
    assert max(map(len, lines)) <= columns


def test_the_assessment_gives_one_answer_in_the_bulletins_own_words(demo, tmp_path):
    shown = demo("show", "assessment", *ANCHOVY).out
    demo("bulletin", *ANCHOVY, "--lang", "en", "--out", tmp_path / "bulletin.html")
    bulletin = (tmp_path / "bulletin.html").read_text(encoding="utf-8").replace("\xa0", " ")
    assert [shown.count(each) for each in ("The advised catch limit", "B/Bmsy", "Options for")] == [1, 1, 1]
    assert shown.splitlines()[1].startswith("The advised catch limit")
    assert shown.splitlines()[1] in bulletin


def test_a_narrow_table_breaks_its_words_and_never_a_figure():
    figures = ["1\xa0234\xa0567", "12\xa0000\xa0– 345\xa0000"]
    grid = Grid("", "", ["Option", "Catch of the year", "Range"], [["A rather long name", *figures]])
    lines = as_lines([grid], 42)
    assert max(map(len, lines)) <= 42
    assert any("1\xa0234\xa0567  12\xa0000 – 345\xa0000" in line for line in lines)


def test_a_users_text_is_neither_markup_nor_terminal_codes():
    text = "[bold]\x1b[31m:fish:"
    shown = "\n".join(as_lines([Paragraph(text), Grid("", text, [text], [[text]], text)], 80))
    assert shown.count("[bold]\N{REPLACEMENT CHARACTER}[31m:fish:") == 5


NEW_SUBJECT = """
from jobs.outputs.blocks import Paragraph
from jobs.outputs.subject import Shown, Subject, Tab
from jobs.outputs.tables import DataTable
from phrasing import say

SHOWN = Shown("tides", say("Of tides."), lambda issue: DataTable(["tide"], [["high"]]))
TAB = Tab("tides", say("Tides"), 35)
SUBJECT = Subject("tides", say("Tides"), TAB, 45, lambda *_: [Paragraph("It is high.")], ("annual",), SHOWN)
"""
USE_IT = """
import sys
from jobs.cli import invoke
from jobs.web.app import create_app
for line in ("fishery set ensenada-anchovy sections=tides", "show tides", "show tides --format csv",
             "bulletin --lang en --out bulletin.html"):
    named = [] if "set" in line else ["--fishery", "ensenada-anchovy"]
    assert invoke(["--db", sys.argv[1], *line.split(), *named]) == 0
print(create_app(None).url_map)
"""


@pytest.mark.slow
def test_a_new_subject_is_one_file(demo, tmp_path):
    folder = tmp_path / "copy"
    shutil.copytree(Path(jobs.__file__).parent, folder / "jobs")
    (folder / "jobs" / "outputs" / "subjects" / "tides.py").write_text(NEW_SUBJECT)
    done = subprocess.run([sys.executable, "-c", USE_IT, demo.db], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert all(each in done.stdout for each in ("TIDES\nIt is high.", "tide\nhigh", "-> fishery.tides"))
    bulletin = (folder / "bulletin.html").read_text(encoding="utf-8")
    assert "It is high." in bulletin
    assert "Assessment: data up to" in bulletin
    assert "Forecast: data up to" not in bulletin
