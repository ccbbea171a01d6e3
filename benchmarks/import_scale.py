"""Time and memory of reading a national landings file, and how they grow with its size.

    python benchmarks/import_scale.py [MEGABYTES]

Writes seeded files of the full size (150 MB by default) and of a quarter of it, in three shapes: notices
in 35 columns of Latin-1, as CONAPESCA publishes them; bare trips in five columns, which have ten times the
rows; and trips of three sets, each of which repeats the trip's effort. Each is read in a fresh process, which
reports its CPU time and peak resident memory, and its total catch is checked against what was written.
Linear time shows as the same CPU time per megabyte at both sizes. Needs Linux or macOS.
"""

import math
import random
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from multiprocessing import get_context
from pathlib import Path

from storage.readers.options import ReadOptions
from storage.readers.pipeline import read_file

MONTHS = "ENERO FEBRERO MARZO ABRIL MAYO JUNIO JULIO AGOSTO SEPTIEMBRE OCTUBRE NOVIEMBRE DICIEMBRE"
SPECIES = ["SARDINA", "CAMARON", "JAIBA", "PULPO"]


def notice(draw: random.Random, number: int, species: str, kilograms: float) -> dict[str, object]:
    month, office, vessel = draw.randint(1, 12), draw.randrange(150), draw.randrange(20_000)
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


def measure(path: Path) -> tuple[float, float, float]:
    start = time.process_time()
    reading = read_file(path, ReadOptions(where=("NOMBRE PRINCIPAL=SARDINA",)), date(2024, 1, 1))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.process_time() - start, peak, reading.table["catch"].sum()


def main(full: float) -> None:
    print("shape      MB       rows  CPU s  peak MB  CPU per MB, relative")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "landings.csv"
        for row in (notice, trip, haul):
            first = None
            for megabytes in (full / 4, full):
                rows, written = write(path, row, megabytes)
                with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                    seconds, peak, read = fresh.submit(measure, path).result()
                assert math.isclose(read, written, rel_tol=1e-9), (read, written)
                first = first or seconds / megabytes
                ratio = seconds / megabytes / first
                print(
                    f"{row.__name__:7}{megabytes:6.0f}{rows:11,}{seconds:7.1f}{peak:9.0f}{ratio:7.2f}",
                    flush=True,
                )


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 150)
