import gzip
import json
import os
import threading
import time
import zlib
from contextlib import suppress
from dataclasses import replace
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from jobs.intake import download
from storage.errors import BadInput

CATCHES = "SELECT catch FROM monthly_data ORDER BY month"
ERDDAP = b"time,upwelling_index\nUTC,m^3/s/100m coastline\n2015-01-15T00:00:00Z,40\n2015-02-15T00:00:00Z,75\n"


def error(code, message):
    return code, f"Error {{\n    code={code};\n    message={json.dumps(message)};\n}}\n".encode()


def no_match(reason):
    return error(404, f"Not Found: Your query produced no matching results. {reason}")


EMPTY = no_match("(nRows = 0)")
NOT_YET = no_match("(time>=2031-01-01T00:00:00Z is outside of the variable's actual_range: 1967 to 2025)")
ELSEWHERE = no_match("(longitude>=240 is outside of the variable's actual_range: -125 to -110)")
OFF_THE_GRID = no_match(
    'Query error: For variable=sst axis#1=latitude Constraint="[(95)]": '
    'Start="95" is greater than the axis maximum=89.875 (and even 90.0).'
)
UNKNOWN = error(404, "Not Found: Currently unknown datasetID=erdUI30mo")
MISSPELT = error(400, 'Bad Request: Query error: Unrecognized variable="sts".')
QUICK = download.DownloadLimits(silence_seconds=5, total_seconds=20, max_bytes=1000, pauses=(0, 0))


def chunked(body, status=200, **headers):
    """As Tomcat answers: no length, and a last chunk in good order even when ERDDAP has failed midway."""

    def answer(handler):
        handler.send_response(status)
        for name, value in (headers | {"Transfer_Encoding": "chunked"}).items():
            handler.send_header(name.replace("_", "-"), value)
        handler.end_headers()
        handler.wfile.write((b"%x\r\n%s\r\n" % (len(body), body) if body else b"") + b"0\r\n\r\n")

    return answer


@pytest.fixture
def server(monkeypatch):
    """Gives its `answers` in turn, and then repeats the last. A whole answer is gzipped, as ERDDAP's is."""

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def do_GET(self):
            answer = web.answers[min(web.requests, len(web.answers) - 1)]
            web.requests, web.path, self.close_connection = web.requests + 1, self.path, True
            if set(self.path) & set('"<>[\\]^`{|}'):
                answer = (400, b"<h1>Invalid character found in the request target</h1>")
            if not callable(answer):
                status, body = answer
                answer = (
                    chunked(gzip.compress(body), Content_Encoding="gzip")
                    if status == 200
                    else chunked(body, status)
                )
            with suppress(ConnectionError):
                answer(self)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(download, "DownloadLimits", lambda: QUICK)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as web:
        web.requests, web.root = 0, f"http://127.0.0.1:{web.server_port}"
        web.url = f"{web.root}/erddap/tabledap/x.csv?time&token=hunter2"
        threading.Thread(target=web.serve_forever, args=[0.01]).start()
        yield web
        web.shutdown()


@pytest.fixture
def drop(cardumen, tmp_path):
    """Put a file, so many seconds old, in a watched folder."""
    inbox = tmp_path / "inbox"
    inbox.mkdir()
    cardumen.load("month,catch\n2020-01,1")
    cardumen("source", "add", "landings", inbox, "--unit", "catch=kg")

    def put(name, text, age=600):
        (inbox / name).write_text(text)
        os.utime(inbox / name, (time.time() - age,) * 2)
        return inbox / name

    return put


def test_files_are_imported_once_oldest_first_and_never_deleted(cardumen, drop):
    files = [drop("z.csv", "month,catch\n2020-02,2000\n", 900), drop("a.csv", "month,catch\n2020-02,3000\n")]
    cardumen("run", "ingest")
    assert cardumen.column(CATCHES) == [1, 3]
    cardumen("imports", "undo", 3)
    assert "Nothing new" in cardumen("run", "ingest").out
    assert cardumen.column(CATCHES) == [1, 2]
    assert all(path.exists() for path in files)


def test_status_repeats_the_last_ingest_only_if_it_warned(cardumen, drop):
    drop("Warning.csv", "month,catch,effort\n2020-02,2000,5\n2020-03,3000,\n")
    cardumen("run", "ingest")
    assert "Warning: There is catch but no effort in 2020-03" in cardumen("status").out
    drop("next.csv", "month,catch,effort\n2020-04,2000,5\n")
    cardumen("run", "ingest")
    assert "next.csv" not in cardumen("status").out


def test_a_bad_or_half_copied_file_is_reported_and_blocks_no_other(cardumen, drop):
    drop("bad.csv", "month,catch\n2020-02,-5\n")
    drop("half.csv", "month,catch\n2020-03,30", age=10)
    drop("half.xlsx", "PK\x03\x04 cut short")
    drop("good.csv", "month,catch\n2020-04,4000\n")
    drop("next.csv.part", "month,catch\n2020-05,5\n")
    said = cardumen("run", "ingest", status=1).err
    assert all(name in said for name in ("bad.csv", "half.csv", "half.xlsx"))
    assert cardumen.column(CATCHES) == [1, 4]
    drop("half.csv", "month,catch\n2020-03,3000\n", age=10)
    cardumen("run", "ingest", status=1)
    assert cardumen.column(CATCHES) == [1, 3, 4]


def test_a_folder_that_has_gone_is_a_failure_and_a_removed_source_is_not_read(cardumen, drop, tmp_path):
    (tmp_path / "inbox").rmdir()
    assert "landings" in cardumen("run", "ingest", status=1).err
    cardumen("source", "remove", "landings")
    cardumen("run", "ingest")
    assert cardumen.value("SELECT count(*) FROM job_runs") == 1


def test_a_url_is_contacted_only_by_ingest_and_imported_with_its_options(cardumen, server):
    server.answers = [(200, ERDDAP)]
    cardumen.load_months(2)
    cardumen("source", "add", "noaa", server.url, "--variable", "upwelling")
    assert server.requests == 0
    printed = cardumen("run", "ingest").out + cardumen("source", "list").out + cardumen("imports", "list").out
    assert cardumen.column("SELECT upwelling FROM monthly_data ORDER BY month") == [40, 75]
    assert "hunter2" not in printed
    assert "Nothing new" in cardumen("run", "ingest").out


@pytest.mark.parametrize(
    ("answers", "status", "requests", "words"),
    [
        ([EMPTY], 0, 1, "Nothing new"),
        ([NOT_YET], 0, 1, "Nothing new"),
        ([ELSEWHERE], 1, 1, "actual_range: -125 to -110"),
        ([OFF_THE_GRID], 1, 1, 'Start="95" is greater than the axis maximum=89.875'),
        ([MISSPELT], 1, 1, 'Unrecognized variable="sts"'),
        ([UNKNOWN], 1, 3, "currently unknown"),
        ([UNKNOWN, (503, b""), (200, ERDDAP)], 0, 3, "2 new"),
        ([(404, b"<html>Not here</html>")], 1, 1, "404"),
        ([(200, b"<html><body>Please sign in</body></html>")], 1, 1, "x.csv"),
        ([(200, b"1" * 1001)], 1, 1, "larger than"),
    ],
)
def test_each_kind_of_answer_gets_its_own_treatment(local, server, answers, status, requests, words):
    server.answers = answers
    local.load_months(2)
    local("source", "add", "noaa", server.url)
    result = local("run", "ingest", status=status)
    assert words in result.out + result.err
    assert server.requests == requests


def silent(handler):
    time.sleep(0.7)


def cut_short(handler):
    handler.send_response(200)
    handler.send_header("Content-Length", "500")
    handler.end_headers()
    handler.wfile.write(ERDDAP)


def dripping(handler):
    handler.send_response(200)
    handler.end_headers()
    for _ in range(12):
        time.sleep(0.1)
        handler.wfile.write(b"1")


def dripping_headers(handler):
    handler.wfile.write(b"HTTP/1.1 200 OK\r\n")
    for _ in range(100):
        time.sleep(0.1)
        handler.wfile.write(b"Server: slow\r\n")


def unframed(body):
    return lambda handler: handler.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n" + body)


def no_trailer(body):
    packer = zlib.compressobj(wbits=31)
    return chunked(packer.compress(body) + packer.flush(zlib.Z_SYNC_FLUSH), Content_Encoding="gzip")


@pytest.mark.parametrize("answer", [silent, cut_short, dripping, dripping_headers, no_trailer(ERDDAP)])
def test_a_download_that_stalls_or_breaks_off_is_never_taken_for_whole(server, answer, tmp_path):
    server.answers = [answer]
    with pytest.raises(BadInput, match="could not be fetched"):
        download.download(
            server.url, tmp_path / "file", replace(QUICK, silence_seconds=0.3, total_seconds=0.5)
        )


@pytest.mark.parametrize("cut", [no_trailer, chunked, unframed])
def test_a_cut_off_answer_replaces_nothing_and_is_asked_for_again(local, server, cut):
    local.load("month,catch\n2020-01,1275")
    local("source", "add", "web", server.url)
    server.answers = [cut(b"month,catch\n2020-01,12")] * 4 + [(200, b"month,catch\n2020-01,1280\n")]
    assert "broke off" in local("run", "ingest", status=1).err
    assert local.column(CATCHES) == [1275]
    local("run", "ingest")
    assert local.column(CATCHES) == [1280]


def test_an_answer_with_no_end_mark_is_believed_when_it_comes_twice_alike(server, tmp_path):
    server.answers = [unframed(b"2020-01,12"), unframed(b"2020-01,1275")]
    download.download(f"{server.root}/catches.csv", tmp_path / "file", QUICK)
    assert ((tmp_path / "file").read_bytes(), server.requests) == (b"2020-01,1275", 3)


def test_what_a_url_may_not_hold_is_encoded_once(server, tmp_path):
    query = "/erddap/griddap/x.csv?sst[(last-60):(last)]%5B0%5D&a=5%|^"
    server.answers = [chunked(b"", 302, Location=query), (200, ERDDAP)]
    assert download.download(server.root + query, tmp_path / "file", QUICK)
    assert server.path == "/erddap/griddap/x.csv?sst%5B(last-60):(last)%5D%5B0%5D&a=5%25%7C%5E"


def test_retry_after_is_waited_for_unless_it_is_past_the_deadline(server, tmp_path):
    server.answers, start = [chunked(b"", 429, Retry_After="1"), (200, ERDDAP)], time.monotonic()
    assert download.download(server.url, tmp_path / "file", QUICK)
    assert time.monotonic() - start >= 1
    server.answers = [chunked(b"", 503, Retry_After=formatdate(time.time() + 3600, usegmt=True))]
    with pytest.raises(BadInput, match="asks us to wait 3"):
        download.download(server.url, tmp_path / "file", QUICK)
    assert server.requests == 3


def test_one_deadline_covers_every_attempt(server, tmp_path):
    server.answers = [dripping]
    with pytest.raises(BadInput, match="took more than"):
        download.download(server.url, tmp_path / "file", replace(QUICK, total_seconds=0.5))
    assert server.requests == 1


@pytest.mark.parametrize("location", ["file:///data.csv", "http://", "no/such/folder"])
def test_a_source_is_a_folder_or_a_web_address(local, location):
    local.load_months(2)
    assert "http://" in local("source", "add", "x", location, status=2).err


def test_a_file_put_back_as_it_was_is_imported_again_and_a_copy_is_not(cardumen, drop):
    for kilos in (7000, 70_000, 7000):
        drop("a.csv", f"month,catch\n2020-02,{kilos}\n")
        cardumen("run", "ingest")
    drop("old copy.csv", "month,catch\n2020-02,70000\n")
    assert "Nothing new" in cardumen("run", "ingest").out
    assert cardumen.column(CATCHES) == [1, 7]


def test_a_file_that_breaks_the_reader_blocks_no_other(cardumen, drop, monkeypatch):
    from jobs.intake import source_plans

    real = source_plans.read_from
    monkeypatch.setattr(
        source_plans,
        "read_from",
        lambda source, path, *rest: real(source, path, *rest) if path.stem == "b" else 1 / 0,
    )
    drop("a.csv", "month,catch\n2020-02,2000\n")
    drop("b.csv", "month,catch\n2020-03,3000\n")
    assert "a.csv" in cardumen("run", "ingest", status=1).err
    assert cardumen.column(CATCHES) == [1, 3]


def test_a_url_saved_again_is_read_with_its_new_options(local, server):
    server.answers = [(200, b"month,catch\n2020-01,2000\n")]
    local.load("month,catch\n2020-01,1")
    for options in ((), ("--unit", "catch=kg")):
        local("source", "add", "web", server.url, *options)
        local("run", "ingest")
    assert local.column(CATCHES) == [2]


def test_the_stores_own_folder_is_no_source(local):
    local.load_months(2)
    assert "holds the store" in local("source", "add", "x", local.folder, status=2).err


@pytest.mark.parametrize("option", [("--variable", "cacth"), ("--column", "cacth=A"), ("--unit", "cacth=kg")])
def test_a_mistyped_name_is_refused_when_the_source_is_saved(local, option):
    assert "does not know 'cacth'" in local("source", "add", "x", "inbox", *option, status=2).err


@pytest.mark.parametrize("finished_after_the_correction", [False, True])
def test_a_file_that_was_held_back_does_not_overrule_its_correction(
    cardumen, drop, finished_after_the_correction
):
    drop("first.csv", "month,catch\n2020-02,2000\n2020-03,30", age=60)
    drop("correction.csv", "month,catch\n2020-02,2500\n", age=30)
    cardumen("run", "ingest", status=1)
    drop(
        "first.csv",
        "month,catch\n2020-02,2000\n2020-03,3000\n",
        age=10 if finished_after_the_correction else 60,
    )
    assert "A later file has already given" in cardumen("run", "ingest").out
    assert cardumen.column(CATCHES) == [1, 2.5, 3]
    drop("first.csv", "month,catch\n2020-02,2600\n", age=5)
    cardumen("run", "ingest")
    assert cardumen.column(CATCHES) == [1, 2.6, 3]


def test_an_older_file_that_turns_up_late_only_fills_gaps(cardumen, drop):
    drop("new.csv", "month,catch\n2020-02,2500\n2020-03,veda\n")
    drop("wrong clock.csv", "month,catch\n2020-04,9000\n", age=-9000)
    cardumen("run", "ingest")
    drop("old.csv", "month,catch\n2020-02,2000\n2020-03,3000\n2020-04,4000\n", age=9000)
    drop("older.csv", "month,catch\n2020-02,1000\n", age=9900)
    cardumen("run", "ingest")
    assert cardumen.column("SELECT catch FROM monthly_data WHERE closed = 0 ORDER BY month") == [1, 2.5, 4]


def test_a_copy_that_stalled_for_good_does_not_cut_a_stored_figure(cardumen, drop):
    for text in ("2020-02,1275\n", "2020-01,2000\n2020-02,12"):
        drop("a.csv", f"month,catch\n{text}")
        said = cardumen("run", "ingest").out
    assert "cut short" in said
    assert cardumen.column(CATCHES) == [2, 1.275]


def test_a_fresh_old_style_workbook_is_not_taken_for_half_copied(cardumen, drop):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for row, cells in enumerate([("month", "catch"), ("2020-02", 2000)]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    path = drop("a.xls", "")
    book.save(path)
    os.utime(path, (time.time() - 5,) * 2)
    cardumen("run", "ingest")
    assert cardumen.column(CATCHES) == [1, 2]


def test_a_file_that_the_store_refuses_blocks_no_other_and_leaves_nothing(cardumen, drop, monkeypatch):
    from jobs import ingest

    def take(connection, fishery, arrival, real=ingest._take):
        lines = real(connection, fishery, arrival)
        if arrival.name.endswith("a.csv"):
            raise BadInput("refused")
        return lines

    monkeypatch.setattr(ingest, "_take", take)
    drop("a.csv", "month,catch\n2020-02,2000\n")
    drop("b.csv", "month,catch\n2020-03,3000\n")
    assert "a.csv: refused" in cardumen("run", "ingest", status=1).err
    assert cardumen.column(CATCHES) == [1, 3]


def test_a_sliding_query_keeps_the_mean_of_a_whole_month(cardumen, server):
    def days(*readings):
        return 200, (
            "time,sst\n" + "".join(f"2020-{day}T12:00:00Z,{sst}\n" for day, sst in readings)
        ).encode()

    may, june = [(f"05-{day:02d}", day) for day in range(1, 32)], [("06-01", 20), ("06-02", 22)]
    cardumen.load("month,catch\n2020-01,1")
    cardumen("source", "add", "web", server.url)
    for answer in (days(*may), days(may[-1], *june)):
        server.answers = [answer]
        said = cardumen("run", "ingest").out
    assert "fewer days of 2020-05" in said
    assert cardumen.column("SELECT sst FROM monthly_data WHERE sst > 0 ORDER BY month") == [16, 21]
