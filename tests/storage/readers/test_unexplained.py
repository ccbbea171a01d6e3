import io
import zipfile

import pytest

MONTHS = "Año,Mes,Captura (t)\n2023,1,120\n2023,2,95\n"


def doubts(reading):
    return " ".join(map(str, reading.unconfirmed))


@pytest.mark.parametrize(
    "content",
    [
        MONTHS,
        "month,catch,effort\n2023-01,5,2\n",
        f"Desembarque mensual de sardina en Ensenada, 2023\n{MONTHS}Fuente: avisos de arribo\n",
        "Landings of Pacific sardine (metric tons)\nYear,Jan,Feb\n2023,4,5\nNote: preliminary figures\n",
        "Fecha,Puerto,Barco,Captura (kg),Precio,Observaciones\n"
        "13/01/2023,Ilo,A,5,20,\n14/01/2023,Paita,B,6,21,lluvia\n",
    ],
)
def test_an_ordinary_table_leaves_nothing_unexplained(read, content):
    assert read(content).unexplained == ()


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        (f"Desembarques en arrobas\n{MONTHS}", "", "en arrobas"),
        (f"DESEMBARQUES EN ARROBAS\n{MONTHS}", "", "EN ARROBAS"),
        (f"Desembarques de sardina (Arrobas)\n{MONTHS}", "", "Arrobas"),
        (f"{MONTHS}Nota: cifras en miles\n", "", "en miles"),
        (f"{MONTHS}Nota: cifras en libras\n", "", "en libras"),
        (f"{MONTHS}Nota: cifras x 10\n", "", "x 10"),
        (f"{MONTHS}Fuente: Oficina de Pesca. Peso sin cabeza\n", "", "sin cabeza"),
        ("Desembarque acumulado\nMes,Desembarque (t)\n2018-01,10\n2018-02,30\n", "", "acumulado"),
        ("Upwelling anomalies\nYear,Jan,Feb\n1972,5,-12\n", "--variable upwelling", "anomalies"),
        ("Mes,Captura eviscerada (t)\n2023-01,5\n", "", "eviscerada"),
        ("Fecha,Barco,Captura\n1972-01-31,Rosa,18400\n", "", "catch in tonnes"),
        ("year,catch\n1948,451727\n", "", "catch in tonnes"),
        ("Mes,Peso desembarcado (t),Peso vivo (t)\n2020-01,100,117\n", "", "Peso vivo"),
        ("Fecha,Barco,Captura (t),Zzz\n2023-01-13,A,5,sí\n2023-01-14,B,6,\n", "", "Zzz"),
        ("Año,Especie,Captura (t)\n2020,Jurel,5\n2021,Jureles,6\n", "--where Especie=Jurel", "Jureles"),
    ],
)
def test_what_could_change_a_figure_is_quoted(read, content, flags, words):
    assert words in doubts(read(content, flags))


def test_twelve_named_columns_are_no_months_though_the_first_years_are_empty(refusal):
    names = ",".join(f"Zz{letter}" for letter in "abcdefghijkl")
    assert "catch=Zza" in refusal(f"Year,{names}\n1948{',' * 12}\n1949{',5' * 12}\n")


def test_adding_them_up_leaves_no_column_out(refusal):
    said = refusal("year,Sparidae,Upeneus spp,Caleta,SE,Brachyura\n1952,1,2,3,4,5\n1953,6,7,8,9,10\n")
    assert next(line for line in said.splitlines() if "add them up" in line).count("catch=") == 5


def test_the_users_unit_explains_a_header(read):
    assert not doubts(read("Mes,Captura eviscerada\n2023-01,5\n", "--unit catch=kg"))


def test_three_figures_are_traced_to_their_cells(read):
    reading = read("Captura (kg)\nAño,Ene,Feb,Mar\n2022,1000,2000,3000\n2023,4000,5500,\n")
    assert list(map(str, reading.traces)) == [
        "2022-01: catch 1 t, from '1000' under 'Ene' in row 3.",
        "2022-03: catch 3 t, from '3000' under 'Mar' in row 3.",
        "2023-02: catch 5.5 t, from '5500' under 'Feb' in row 4.",
    ]


def test_an_open_document_is_read_as_it_is_shown(read):
    spaces = {"office": "office", "table": "table", "style": "style", "number": "datastyle", "text": "text"}
    declared = " ".join(
        f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{v}:1.0"' for k, v in spaces.items()
    )

    def row(*cells, hidden=False):
        written = (
            f"<table:table-cell><text:p>{each}</text:p></table:table-cell>"
            if isinstance(each, str)
            else f'<table:table-cell office:value="{each}"/>'
            for each in cells
        )
        return (
            "<table:table-row"
            + ' table:visibility="collapse"' * hidden
            + f">{''.join(written)}</table:table-row>"
        )

    content = f"""<office:document-content {declared}>
        <number:number-style style:name="N1">
        <number:number number:display-factor="1000"/></number:number-style>
        <style:style style:name="ce1" style:data-style-name="N1"/><table:table table:name="S">
        <table:table-column/><table:table-column table:default-cell-style-name="ce1"/>
        {row("Año", "Captura (miles de t)")}{row(2020, 120000)}{row(2021, 90000, hidden=True)}
        </table:table></office:document-content>"""
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", content)
    reading = read(packed.getvalue())
    assert reading.table["catch"].tolist() == [120_000, 90_000]
    assert "hidden in the workbook, and were counted: 3" in doubts(reading)
