"""Live through years of `run due`, a day at a time, while everything that can go wrong does.

An agency on loopback serves three sources, gzipped and chunked as ERDDAP does: the whole history of daily
upwelling, a sliding 90 days of daily SST that moves once a week, and monthly landings. It corrects past
figures, goes down for days, and cuts answers off. Runs are killed by SIGKILL at random moments, and now and
then a backup is restored.
The commands are the real ones, with only the clock and the pauses between downloads replaced.

    python benchmarks/ten_years.py [--days 3653] [--kills 200] [--seed 0] [--db EMPTY_POSTGRESQL_URL]

It exits 1 if a check fails. Times are processor time, and are only judged over two years or more.
"""

import argparse
import io
import json
import logging
import math
import os
import random
import shutil
import signal
import sys
import tempfile
import threading
import time
import zlib
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from copy import deepcopy
from datetime import UTC, date, datetime, timedelta
from functools import cache, partial
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import pairwise
from pathlib import Path
from statistics import median

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "CARDUMEN_LANG": "en", "no_proxy": "127.0.0.1"}

import typer.main

from jobs import clock, ingest
from jobs.cli import invoke
from jobs.intake import download

FIRST_DAY = date(2010, 1, 1)
HISTORY_DAYS = 1461
WINDOW_DAYS = 90
# Landings come on this day of the next month.
LANDINGS_DAY = 5
MOST_GROWTH, TIMED_DAYS = 1.5, 120
FORECASTS = (
    "SELECT run_id, count(*) AS n, min(median) AS low, max(median) AS high FROM forecasts GROUP BY run_id"
)


class Agency:
    def __init__(self, chance):
        self.chance, self.events = chance, Counter()
        self.upwelling, self.sst, self.landings = {}, {}, {}
        self.today, self.down_until, self.cuts = FIRST_DAY, FIRST_DAY - timedelta(30), 0
        for back in range(HISTORY_DAYS, 0, -1):
            self.observe(FIRST_DAY - timedelta(back))

    def observe(self, today):
        self.today, day = today, today - timedelta(1)
        season = math.sin(day.month * math.pi / 6)
        self.upwelling[day] = round(120 + 60 * season + self.chance.gauss(0, 25), 1)
        for back in reversed(range(7)) if today.weekday() == 0 else ():
            self.sst[day - timedelta(back)] = round(17 + 2 * season + self.chance.gauss(0, 0.7), 2)
        if today.day == LANDINGS_DAY:
            month = f"{today - timedelta(LANDINGS_DAY):%Y-%m}"
            self.landings[month] = round((1000 + 600 * season) * self.chance.lognormvariate(0, 0.2), 1)

    def misbehave(self, often):
        def happens(event, days_apart):
            self.events[event] += (found := self.chance.random() < often / days_apart)
            return found

        for figures, reach, days_apart in (
            (self.upwelling, 99_999, 180),
            (self.sst, 20, 90),
            (self.landings, 24, 180),
        ):
            if happens("corrections", days_apart):
                key = self.chance.choice(list(figures)[-reach:])
                figures[key] = round(figures[key] * self.chance.uniform(1.02, 1.2), 2)
        if self.today > self.down_until + timedelta(10) and happens("outages", 100):
            self.down_until = self.today + timedelta(self.chance.randint(1, 12))
        self.cuts = self.chance.randint(1, 9) if happens("days with cut-off answers", 20) else 0

    def table(self, name, whole=False):
        if name == "landings":
            return "month,catch\n" + "".join(f"{month},{catch}\n" for month, catch in self.landings.items())
        rows = list(getattr(self, name).items())[-WINDOW_DAYS if name == "sst" and not whole else 0 :]
        return f"time,{name}\n" + "".join(f"{day}T00:00:00Z,{value}\n" for day, value in rows)

    def answer(self, name):
        if self.today < self.down_until:
            return 404, b'Error {\n code=404;\n message="Not Found: Currently unknown datasetID=x";\n}\n'
        packer, body = zlib.compressobj(1, wbits=31), self.table(name).encode()
        if self.cuts:
            self.cuts -= 1
            return 200, packer.compress(body[: -self.chance.randint(3, 60)]) + packer.flush(zlib.Z_SYNC_FLUSH)
        return 200, packer.compress(body) + packer.flush()


def serve(agency):
    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def do_GET(self):
            status, body = agency.answer(Path(self.path).stem)
            self.send_response(status)
            if status == 200:
                self.send_header("Content-Encoding", "gzip")
            self.send_header("Transfer-Encoding", "chunked")
            self.send_header("Connection", "close")
            self.end_headers()
            self.wfile.write(b"%x\r\n%s\r\n0\r\n\r\n" % (len(body), body))

        def log_message(self, *_):
            pass

    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.handle_error = lambda *_: None  # a client that is killed hangs up
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.server_port}/erddap/tabledap"


class Service:
    def __init__(self, db):
        self.db = str(db)

    def __call__(self, *arguments, may_fail=False):
        with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
            status = invoke(["--db", self.db, *map(str, arguments)])
        assert status == 0 or may_fail, (arguments, out.getvalue(), err.getvalue())
        return out.getvalue()

    def rows(self, query):
        return json.loads(self("sql", query, "--format", "json"))

    def forecasts(self):
        return {row["run_id"]: row for row in self.rows(FORECASTS)}

    def killed(self, seconds, *arguments):
        """Run it in a new process that dies after this much processor time. False if it ended first."""
        if child := os.fork():
            return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL
        try:
            signal.signal(signal.SIGPROF, lambda *_: os.kill(os.getpid(), signal.SIGKILL))
            signal.setitimer(signal.ITIMER_PROF, seconds)
            self(*arguments)
        finally:
            os._exit(0)

    def load(self, agency, folder, names):
        for name in names:
            (folder / f"{name}.csv").write_text(agency.table(name, whole=True))
            self("import", folder / f"{name}.csv", "--fishery", "sardina")


class Life:
    def __init__(self, folder, db, seed):
        self.folder, self.chance = folder, random.Random(seed)
        self.agency = Agency(random.Random(seed))
        self.service, self.events = Service(db or folder / "cardumen.db"), self.agency.events
        self.issued, self.lost = {}, 0
        self.set_clock(FIRST_DAY, 0)
        self.service.load(self.agency, folder, ("landings", "sst"))
        self.service(
            "config", "set", f"backup_dir={folder / 'backups'}", f"publish_dir={folder / 'published'}"
        )
        address = serve(self.agency)
        for name in ("landings", "sst", "upwelling"):
            self.service("source", "add", name, f"{address}/{name}.csv")
        self.service("run", "due")
        # What an ordinary day takes, and one with new landings.
        self.seconds = {False: 0.1, True: 1.0}

    def set_clock(self, day, hour):
        clock.now = lambda: datetime(day.year, day.month, day.day, hour, tzinfo=UTC)

    def live(self, day, often, kills_owed, ending):
        self.agency.observe(day)
        self.agency.misbehave(often)
        self.set_clock(day, 9)
        busy = day.day == LANDINGS_DAY
        # Most kills are saved for the days that fit and publish. A run may end before its kill comes, so the
        # last days make up for any that missed.
        attempts = math.ceil(kills_owed) if busy or ending else kills_owed > 2 + often
        for _ in range(attempts):
            self.events["kills"] += self.service.killed(
                self.chance.uniform(0.01, self.seconds[busy]), "run", "due"
            )
        start = time.thread_time()
        printed = self.service("run", "due", may_fail=True)
        if "publish" in printed or not busy:
            self.seconds[busy] = 0.8 * self.seconds[busy] + 0.2 * (time.thread_time() - start)
        if "Forecast " in printed or attempts > 0:
            self.take_stock(self.service)
        if self.chance.random() < often / 200:
            self.restore()

    def moment(self):
        """The newest backup as a store of its own, and the agency as it is today but behaving well."""
        store = self.folder / str(self.agency.today) / "cardumen.db"
        store.parent.mkdir()
        shutil.copy(max(self.folder.glob("backups/*-backup-*.db")), store)
        return Service(store), deepcopy(vars(self.agency)) | {"down_until": FIRST_DAY, "cuts": 0}

    def take_stock(self, service):
        found = service.forecasts()
        self.lost += sum(found.get(run) != forecast for run, forecast in self.issued.items())
        self.issued = found

    def restore(self):
        """What was issued after the backup must be in the copy that the restore keeps."""
        backup = max(self.folder.glob("backups/*-backup-*.db"))
        self.events["kills"] += self.service.killed(self.chance.uniform(0.005, 0.1), "restore", backup)
        self.service("restore", backup)
        self.events["restores"] += 1
        kept = sorted(self.folder.glob("backups/*-before-restore-*.db"))
        self.take_stock(Service(kept[0]))
        self.issued = Service(backup).forecasts()
        for copy in kept:
            copy.unlink()
        self.service("run", "due", may_fail=True)

    def checks(self):
        clean = Service(self.folder / "clean" / "clean.db")
        clean.load(self.agency, self.folder, ("landings", "sst", "upwelling"))
        for view in ("monthly_data", "annual_data"):
            query = f"SELECT * FROM {view} ORDER BY 2"
            yield f"{view} equals one clean import", self.service.rows(query) == clean.rows(query) != []
        self.take_stock(self.service)
        fits = self.service.rows(
            "SELECT id, origin, fingerprint FROM run WHERE job = 'monthly' AND fingerprint <> '' ORDER BY id"
        )
        doubled = sum(one["fingerprint"] == other["fingerprint"] for one, other in pairwise(fits))
        yield (
            f"none of {len(fits)} forecasts is doubled",
            not doubled and {f["id"] for f in fits} == set(self.issued),
        )
        months = {month for month in self.agency.landings if month >= fits[0]["origin"]}
        yield (
            f"none is lost, and each of {len(months)} months has one",
            not self.lost and months == {f["origin"] for f in fits},
        )
        yield "no scratch is left", not any(self.folder.rglob(".*unfinished*"))
        yield "status is well", json.loads(self.service("status", "--format", "json", may_fail=True))["ok"]


def import_costs(life, moments):
    """The median cost of a day's import, from reading the growing source's answer to writing it.

    A shared machine's speed drifts by more than the bound, so the kept moments go on by turns.
    """
    from jobs.intake import arrivals

    spent = Counter()

    def timed(work, name_of, *arguments):
        start = time.thread_time()
        result = work(*arguments)
        if "upwelling" in name_of(*arguments):
            spent[life.agency.today] += time.thread_time() - start
        return result

    arrivals._read = partial(timed, arrivals._read, lambda path, name, *_: name)
    ingest._take = partial(timed, ingest._take, lambda *given: given[-1].name)
    for _ in range(TIMED_DAYS):
        for service, state in moments:
            life.agency.__dict__ = state
            life.agency.observe(life.agency.today + timedelta(1))
            life.set_clock(life.agency.today, 9)
            service("run", "ingest")
    return [
        median(spent[state["today"] - timedelta(back)] for back in range(TIMED_DAYS)) for _, state in moments
    ]


def main(days, kills, seed, db):
    logging.disable()
    typer.main.get_command = cache(typer.main.get_command)  # one process runs thousands of commands
    download.DownloadLimits = partial(download.DownloadLimits, pauses=(0, 0))
    with tempfile.TemporaryDirectory() as name:
        life, moments = Life(Path(name), db, seed), []
        often = max(1, 1000 / days)  # a short life meets every misfortune too
        for count in range(1, days + 1):
            day = FIRST_DAY + timedelta(count)
            share = min(1, 1.2 * count / days)
            life.live(day, often, kills * share - life.events["kills"], ending=share == 1)
            # The timed days that follow lie in the middle of the first year, and of the last.
            if days >= 2 * 365 and count + TIMED_DAYS // 2 in (182, days - 182):
                moments.append(life.moment())
            if count % 365 == 0:
                print(f"{day}: {dict(life.events)}", flush=True)
        life.agency.down_until, life.agency.cuts = FIRST_DAY, 0
        life.set_clock(day + timedelta(7), 9)
        life.service("run", "due")
        checks = [*life.checks(), (f"at least {kills} kills", life.events["kills"] >= kills)]
        published = [path for path in (life.folder / "published").rglob("*") if path.is_file()]
        print(f"{days} days: " + ", ".join(f"{n} {event}" for event, n in sorted(life.events.items())))
        print(
            f"{sum(path.name == '.issue' for path in published)} issues published, "
            f"{sum(path.stat().st_size for path in published) / 1e6:.0f} MB; "
            f"the last backup is {max(life.folder.glob('backups/*-backup-*')).stat().st_size / 1e6:.1f} MB"
        )
        if moments:
            first, last = import_costs(life, moments)
            print(f"an import: {1000 * first:.0f} ms in the first year, {1000 * last:.0f} ms in the last")
            checks.append((f"an import costs {last / first:.2f} times as much", last / first <= MOST_GROWTH))
    for words, held in checks:
        print(f"{'ok' if held else 'FAILED'}: {words}")
    return all(held for _, held in checks)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    for flag, default in (("--days", 3653), ("--kills", 200), ("--seed", 0)):
        parser.add_argument(flag, type=int, default=default)
    parser.add_argument("--db")
    sys.exit(not main(**vars(parser.parse_args())))
