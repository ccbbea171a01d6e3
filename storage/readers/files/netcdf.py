"""NetCDF grids as a table: a row for each time, with each variable's mean over a box."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from phrasing import say
from storage.readers import instructions as limits
from storage.readers.account import Refusal, period, quoted
from storage.readers.cells.numbers import FILL_VALUE
from storage.readers.cells.spelling import TYPED
from storage.readers.cells.units import SURFACE_METRES
from storage.readers.files.decoding import check_rows
from storage.readers.files.grid import CellGrid
from storage.readers.files.table import Floats
from storage.readers.files.workbook import damage_refused
from storage.readers.questions import Open, setting

CLASSIC = (b"CDF\x01", b"CDF\x02")
HDF = b"\x89HDF"
# A grid of no more degrees than this each way was probably cut to the fishing ground.
LOCAL_DEGREES = 10
_LEVEL = re.compile("depth|z?lev", re.I)
_SECONDS = {"sec": 1, "min": 60, "hou": 3600, "day": 86_400}
_ORIGIN = re.compile(r"(\w+) since (\d+)-(\d+)-(\d+)(?:[ T](\d+):(\d+))?.*")


def netcdf_grid(path: Path, is_classic: bool, box: list[float]) -> CellGrid:
    fault = say(
        "this NetCDF file is damaged, or is no grid in time. Ask the server for the same data as .csv."
    )
    with damage_refused(fault), _opened(path, is_classic) as file:
        table = _table(file.variables, box)
    return CellGrid(
        "sheet", say("a NetCDF grid, averaged by area"), lambda: (row for row in enumerate(table, 1))
    )


@contextmanager
def _opened(path: Path, is_classic: bool) -> Iterator[Any]:
    if is_classic:
        from scipy.io import netcdf_file

        # A file that is closed while its mapped arrays are still named warns, though they are not used again.
        with warnings.catch_warnings(action="ignore"), netcdf_file(path) as classic:
            yield classic
        return
    try:
        import h5netcdf.legacyapi
    except ImportError:
        raise Refusal.say(
            "this file is NetCDF-4. Install what reads it with: pip install 'cardumen[netcdf]'"
        ) from None
    with h5netcdf.legacyapi.Dataset(path, "r") as file:
        yield file


def _said(variable: Any, name: str) -> str:
    value = getattr(variable, name, "")
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _table(variables: Mapping[str, Any], box: list[float]) -> list[list[str]]:
    axes = {name: each for name, each in variables.items() if tuple(each.dimensions) == (name,)}
    time = next(name for name, each in axes.items() if _ORIGIN.fullmatch(_said(each, "units")))
    lat, lon = (
        next((name for name in axes if name.lower().startswith(start)), "") for start in ("lat", "lon")
    )
    down, over = (np.array(axes[name][:] if name else [0], float) for name in (lat, lon))
    weights = _weights(down, over, box)
    # A mean is dated by the middle of its window, wherever in it the file stamps it.
    bounds = variables.get(_said(axes[time], "bounds"))
    stamps = np.array(axes[time][:], float) if bounds is None else np.array(bounds[:], float).mean(axis=1)
    check_rows(len(stamps))
    columns = [["time", *_times(stamps, axes[time])]]
    for name, each in variables.items():
        if name != time and {time, lat or time, lon or time} <= set(each.dimensions) and each is not bounds:
            means = (_mean(each, {time: step}, (lat, lon), weights, axes) for step in range(len(stamps)))
            header = f"{name} ({unit})" if (unit := _said(each, "units")) else name
            levels = (np.abs(axes[n][:]).min() for n in each.dimensions if n in axes and _LEVEL.match(n))
            header += "".join(f" {depth:.0f} m" for depth in levels if depth > SURFACE_METRES)
            columns.append([header, *("" if np.isnan(mean) else f"{mean:.7g}{TYPED}" for mean in means)])
    return [list(row) for row in zip(*columns, strict=True)]


def _weights(lat: Floats, lon: Floats, box: list[float]) -> Floats:
    if lat.size * lon.size * 8 > limits.MAX_UNPACKED_BYTES:
        raise MemoryError
    whole = ",".join(f"{edge:g}" for edge in (lat.min(), lat.max(), lon.min(), lon.max()))
    if not box and lat.size * lon.size > 1:
        text = say(
            "the grid spans {whole} (south, north, west, east). Which box is to be averaged?", whole=whole
        )
        raise Open(
            text, [setting(say("all of it"), "box", whole)], max(np.ptp(lat), np.ptp(lon)) <= LOCAL_DEGREES
        )
    # Coordinates in single precision miss a typed edge by a little.
    south, north, west, east = np.array(box or [-90, 90, 0, 360]) + np.array([-1, 1, -1, 1]) * 1e-3
    inside = np.outer(
        (south <= lat) & (lat <= north), (lon - west) % 360 <= east - west + 360 * (east < west)
    )
    if not inside.any():
        raise Refusal.say(
            "no cell lies in the box. The grid spans {whole} (south, north, west, east).", whole=whole
        )
    weights: Floats = inside * np.cos(np.radians(lat))[:, None]
    return weights


def _mean(
    variable: Any, at: dict[str, int], plane: tuple[str, str], weights: Floats, axes: Mapping[str, Any]
) -> float:
    """Of the level nearest the surface, if there are several."""
    for name, size in zip(variable.dimensions, variable.shape, strict=True):
        if name not in (*at, *plane):
            at[name] = int(np.abs(axes[name][:]).argmin()) if size > 1 else 0
    raw = np.array(variable[tuple(at.get(name, slice(None)) for name in variable.dimensions)])
    is_lat_first = [name for name in variable.dimensions if name in plane][:1] == [plane[0]]
    raw = (raw if is_lat_first else raw.T).reshape(weights.shape)
    codes = np.concatenate(
        [np.ravel(getattr(variable, name, [])) for name in ("_FillValue", "missing_value")]
    )
    weights = weights * (~np.isin(raw, codes.astype(raw.dtype)) & (np.abs(raw.astype(float)) < FILL_VALUE))
    if not weights.any():
        return np.nan
    scale, offset = (
        np.ravel(getattr(variable, *each))[0] for each in (("scale_factor", 1), ("add_offset", 0))
    )
    return float(np.average(raw[weights > 0], weights=weights[weights > 0]) * scale + offset)


def _times(stamps: Floats, axis: Any) -> list[str]:
    unit, *numbers = next(_ORIGIN.finditer(_said(axis, "units"))).groups("0")
    year, month, day, hour, minute = map(int, numbers)
    calendar = _said(axis, "calendar").lower()
    if unit.startswith("month"):
        return [
            period(year + (month - 1 + step) // 12, (month - 1 + step) % 12 + 1) for step in np.floor(stamps)
        ]
    if calendar not in ("", "standard", "gregorian", "proleptic_gregorian", "julian"):
        raise Refusal.say(
            "its calendar, {calendar}, is a model's. Ask the server for the same data as .csv.",
            calendar=quoted(calendar),
        )
    # Before 1582 the standard calendar is the Julian, which in year 1 was two days ahead of Python's.
    early = year // 100 - year // 400 - 2 if year < 1582 and "proleptic" not in calendar else 0
    origin, step = datetime(year, month, day, hour, minute), _SECONDS[unit[:3].lower()]
    return [(origin + timedelta(early, round(stamp * step))).isoformat() for stamp in stamps]
