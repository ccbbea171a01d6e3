"""The real command, in a process of its own."""

import http.client
import os
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from jobs import clock
from jobs.web.guards import largest_request
from storage.database.locks import is_held
from storage.database.opening import open_store


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_it_listens_on_loopback_alone_refuses_a_huge_upload_by_its_header_and_stops_cleanly(serve, local):
    process, address = serve(local, "--no-schedule")
    port = urlsplit(address).port
    assert address.startswith(f"http://127.0.0.1:{port}/?token=")
    if (table := Path(f"/proc/{process.pid}/net/tcp")).exists():
        rows = [line.split() for line in table.read_text().splitlines()]
        assert [r[1] for r in rows if r[1].endswith(f":{port:04X}") and r[3] == "0A"] == [
            f"0100007F:{port:04X}"
        ]
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("POST", "/data/", headers={"Content-Length": str(largest_request() + 1)})
        assert connection.getresponse().status == 413
    assert f"Port {port} cannot be used" in local("serve", "--no-browser", "--port", port, status=2).err
    process.terminate()
    assert process.wait(60) == 0
    assert not Path(local.db).exists()


def test_a_desk_killed_in_mid_job_leaves_the_store_whole_and_the_next_run_finishes(serve, local):
    local.load_months(120)
    record, running = "SELECT * FROM monthly_data", "SELECT job FROM job_runs WHERE status = 'running'"
    before = local.rows(record)
    process, _ = serve(local)
    until(lambda: local.column(running) == ["monthly"])  # it was owed, and nobody asked
    process.kill()
    with open_store(local.db, clock.now()) as store:
        until(lambda: not is_held(store))
        with store.read() as connection:
            assert connection.exec_driver_sql("PRAGMA integrity_check").scalar() == "ok"
    assert local.column(running) == ["monthly"]
    assert local.rows("SELECT * FROM latest_forecasts") == []
    assert local.rows(record) == before
    local("run", "monthly")
    assert local.column("SELECT status FROM job_runs WHERE job = 'monthly' ORDER BY run_id") == [
        "abandoned",
        "succeeded",
    ]


@pytest.mark.slow
def test_the_launcher_opens_the_browser_on_a_store_in_the_users_home(local, tmp_path):
    local.on(tmp_path / "cardumen" / "cardumen.db").load_months(1, "at-home")
    local.on(tmp_path / "cardumen" / "cardumen.db")("fishery", "set", "at-home", "title=Found at home")
    opened, browser = tmp_path / "opened.html", tmp_path / "browser.py"
    browser.write_text(
        "import httpx, pathlib, sys\n"
        "page = httpx.Client(trust_env=False, follow_redirects=True, timeout=60).get(sys.argv[1])\n"
        f"pathlib.Path({str(opened)!r}).write_bytes(page.content)\n"
    )
    given = {"HOME": str(tmp_path), "CARDUMEN_DB": "", "BROWSER": f"{sys.executable} {browser} %s"}
    command = [sys.executable, "-c", "from jobs.web.server import launch; launch()"]
    with subprocess.Popen(command, env=os.environ | given, cwd=Path(__file__).parents[3]) as process:
        try:
            until(lambda: opened.exists() and b"Found at home" in opened.read_bytes())
        finally:
            process.terminate()
    assert process.returncode == 0
