"""Time and memory of importing a national landings file, here and in the first release, and of splitting it.

    python benchmarks/import_scale.py [MEGABYTES]

Writes seeded files (of 150 MB by default) in three shapes: notices in 35 columns of Latin-1, as CONAPESCA
publishes them; bare trips in five columns, which have ten times the rows; and trips of three sets, each of
which repeats the trip's effort. The notices are also split among their 100 offices. Each import is the real
command in a process of its own, and those of one file run at the same time, so that whatever else the machine
is doing slows them alike. The stored catch is checked against what was written. Needs Linux.
"""

import math
import random
import sqlite3
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date
from pathlib import Path

from against_release import ROOT, Version, check_out_release, verdict

FIRST_RELEASE = "2c1f439"
# That release kept no trips, and storing them may take this many times as long as summing them.
MOST_TIMES = 3
MONTHS = "ENERO FEBRERO MARZO ABRIL MAYO JUNIO JULIO AGOSTO SEPTIEMBRE OCTUBRE NOVIEMBRE DICIEMBRE"
SPECIES = ["SARDINA", "CAMARON", "JAIBA", "PULPO"]


def notice(draw: random.Random, number: int, species: str, kilograms: float) -> dict[str, object]:
    month, office, vessel = draw.randint(1, 12), draw.randrange(100), draw.randrange(20_000)
    day = f"{draw.randint(1, 28):02d}/{month:02d}/2023"
    return {
        "RNP ACTIVO": f"{vessel:08d}",
        "NOMBRE ACTIVO": f"DOÑA MARÍA {vessel}",
        "CLAVE SITIO DESEMBARQUE": f"S{office}",
        "NOMBRE SITIO DESEMBARQUE": f"MUELLE FISCAL {office}",
        "RNPA UNIDAD ECONOMICA": f"{vessel // 3:010d}",
        "UNIDAD ECONOMICA": f"SOCIEDAD COOPERATIVA DE PRODUCCIÓN PESQUERA {vessel // 3} SC DE RL",
        "NOMBRE ESTADO": f"ESTADO {office // 9}",
        "CLAVE OFICINA": office,
        "NOMBRE OFICINA": f"OFICINA {office}",
        "TIPO AVISO": "MENORES",
        "FOLIO AVISO": f"F{number:09d}",
        "FECHA AVISO": day,
        "ORIGEN": "OFICINA",
        "CLAVE LUGARCAPTURA": f"L{vessel // 9}",
        "NOMBRE LUGARCAPTURA": f"BAHÍA {vessel // 9}",
        "NUMERO EMBARCACIONES": draw.randint(1, 9),
        "MES CORTE": MONTHS.split()[month - 1],
        "AÑO CORTE": 2023,
        "PERIODO INICIO": day,
        "PERIODO FIN": day,
        "DURACION": 3,
        "DIAS EFECTIVOS": draw.randint(1, 3),
        "TIPO ZONA": "LITORAL",
        "PRODUCCION ACUACULTURAL": "NO",
        "NUMERO PERMISO": f"{vessel:012d}",
        "FECHA EXPEDICION": "15/01/2021",
        "FECHA VIGENCIA": "15/01/2026",
        "NOMBRE PRINCIPAL": species,
        "CLAVE ESPECIE": species[:3],
        "NOMBRE ESPECIE": f"{species} ENT. FCA.",
        "PESO DESEMBARCADO_KILOGRAMOS": kilograms,
        "PESO VIVO_KILOGRAMOS": round(kilograms * 1.1, 1),
        "PRECIO_PESOS": draw.randint(5, 300),
        "VALOR_PESOS": draw.randrange(10**7),
        "LITORAL": "PACIFICO",
    }


def trip(draw: random.Random, number: int, species: str, kilograms: float) -> dict[str, object]:
    return {
        "Fecha": date(draw.randint(2000, 2023), draw.randint(1, 12), draw.randint(1, 28)),
        "Barco": f"B{draw.randrange(20_000)}",
        "NOMBRE PRINCIPAL": species,
        "Captura (kg)": kilograms,
        "Esfuerzo": draw.randint(1, 40),
    }


def haul(draw: random.Random, number: int, species: str, kilograms: float) -> dict[str, object]:
    voyage = number // 3
    return {
        "Fecha": date(2000 + voyage % 23, 1 + voyage % 12, 1 + voyage % 28),
        "Viaje": voyage + 1,
        "Lance": number % 3 + 1,
        "NOMBRE PRINCIPAL": species,
        "Captura (kg)": kilograms,
        "Días de pesca": 1 + voyage % 5,
    }


def write(path: Path, row, megabytes: float) -> tuple[int, float]:
    """Returns the rows written and the tonnes of sardine among them. Most are sardine, the harder case."""
    draw, rows, size, tonnes = random.Random(1), 0, 0, 0.0
    with path.open("w", encoding="latin-1") as file:
        file.write(f"AVISOS DE ARRIBO\nCifras preliminares\n{','.join(row(draw, 0, '', 0))}\n")
        while size < megabytes * 1e6:
            species = "SARDINA" if draw.random() < 0.8 else draw.choice(SPECIES)
            kilograms = round(draw.lognormvariate(7, 1.5), 1)
            size += file.write(",".join(map(str, row(draw, rows, species, kilograms).values())) + "\n")
            rows, tonnes = rows + 1, tonnes + (species == "SARDINA") * kilograms / 1000
    return rows, tonnes


def measure(version: Version, path: Path, tonnes: float, *flags: str) -> tuple[float, float]:
    version.folder.mkdir()
    command = ("import", path, "--fishery", "sardina", "--where", "NOMBRE PRINCIPAL=SARDINA", *flags)
    cost = version.python("-m", "jobs", *command)
    with closing(sqlite3.connect(version.folder / "a.db")) as store:
        stored, count = store.execute(
            "SELECT SUM(catch), COUNT(DISTINCT fishery) FROM monthly_data"
        ).fetchone()
    assert math.isclose(stored, tonnes, rel_tol=1e-9) and count == (100 if flags else 1), (
        stored,
        tonnes,
        count,
    )
    return cost


def main(megabytes: float) -> None:
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(3) as pool:
        folder = Path(scratch)
        path, release = folder / "landings.csv", check_out_release(folder / "code", FIRST_RELEASE)
        for row in (notice, trip, haul):
            rows, tonnes = write(path, row, megabytes)
            runs = [(release, ()), (ROOT, ())] + [(ROOT, ("--split", "NOMBRE OFICINA"))] * (row is notice)
            started = [
                pool.submit(measure, Version(code, folder / f"{row.__name__}{n}"), path, tonnes, *flags)
                for n, (code, flags) in enumerate(runs)
            ]
            (before, peak_before), (after, peak), *split = (each.result() for each in started)
            print(
                f"{row.__name__}, {rows:,} rows: {before:.1f} s in the release, {after:.1f} s here: "
                f"{after / before:.2f} times ({verdict(after < MOST_TIMES * before)}); "
                f"peak {peak_before:.0f} MB, {peak:.0f} MB ({verdict(peak < 1000)})",
                flush=True,
            )
            for seconds, peak in split:
                ratio = seconds / after
                print(f"  split: {seconds:.1f} s, {ratio:.2f} times ({verdict(ratio <= 2)}); {peak:.0f} MB")


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 150)
