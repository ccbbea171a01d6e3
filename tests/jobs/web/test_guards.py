"""Each guard, tried on a desk of the test's own."""

import io
import re
from pathlib import Path

import pytest

from jobs.web import guards
from storage.readers import instructions as limits

MARKUP = "<img src=x onerror=alert(1)>"


def addresses(tab, method):
    values = {"fishery_id": 1, "import_id": 1, "entry_id": 1, "key": "k", "name": "bulletin-en.html"}
    values["form"] = "html"
    rules = [r for r in tab.app.url_map.iter_rules() if method in r.methods and r.endpoint != "static"]
    assert len(rules) > 8
    return [rule.build({name: values[name] for name in rule.arguments})[1] for rule in rules]


def test_with_neither_token_nor_cookie_no_page_shows_any_data(tab, local):
    local.load_months(12)
    stranger = tab.app.test_client()
    for method in ("GET", "POST"):
        for path in addresses(tab, method):
            answer = stranger.open(path, method=method, query_string={"token": "guessé"})
            assert answer.status_code == 401, path
            assert not any(word in answer.text for word in ("sardina", tab.desk.form_token, tab.desk.token))


def test_the_token_is_exchanged_for_a_cookie_that_no_script_reads_and_no_other_desk_takes(
    tab, open_tab, local
):
    answer = tab.app.test_client().get(f"/?token={tab.desk.token}")
    assert (answer.status_code, answer.location) == (303, "/")
    cookie = answer.headers["Set-Cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=Lax" in cookie
    other = open_tab(local).app.test_client(use_cookies=False)
    assert other.get("/", headers={"Cookie": cookie.partition(";")[0]}).status_code == 401


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:9000", 303), ("127.0.0.1", 303), ("example.test", 421), ("localhost.example.test:80", 421)],
)
def test_only_this_machines_own_names_are_answered(tab, host, status):
    assert tab.client.get(f"/?token={tab.desk.token}", headers={"Host": host}).status_code == status


def test_no_change_is_taken_without_the_forms_token_or_from_another_origin(tab, local):
    local.load_months(12)
    good = {"form_token": tab.desk.form_token}
    for path in addresses(tab, "POST"):
        for data, headers in (
            ({}, {}),
            ({"form_token": "guessé"}, {}),
            (good, {"Origin": "http://localhost:9000"}),
            (good, {"Origin": "null"}),
            (good, {"Sec-Fetch-Site": "same-site"}),
        ):
            assert tab.client.post(path, data=data, headers=headers).status_code == 403, path
    for path in addresses(tab, "GET"):
        tab.client.get(path)
    assert local.value("SELECT revision FROM fishery") == 1
    assert not tab.desk.closing.is_set()
    assert not tab.desk.background.progress.busy


def test_users_text_stays_text_on_every_page_under_a_strict_policy(tab, local):
    review = tab.drop(f"month,catch,{MARKUP}\n2020-01,5,{MARKUP}\n", fishery=MARKUP, name=f"{MARKUP}.csv")
    tab.send(review)
    tab.post("/fishery/1/settings", institute=MARKUP, editor_note=f"</textarea>{MARKUP}")
    pages = [review, tab.post("/queries", query=f"SELECT '{MARKUP}' AS \"{MARKUP}\"")]
    pages += [tab.client.get(path, query_string={"find": MARKUP}) for path in addresses(tab, "GET")]
    assert sum("&lt;img src=x" in page.text for page in pages) > 12
    for page in pages:
        assert "<img src=x" not in page.text
        assert not re.search(r"""(src|href|action)="(https?:)?//""", page.text)
        policy = page.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy
        assert "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy


def test_an_upload_past_the_import_limit_is_refused_unread(tab, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    body = io.BytesIO(bytes(guards.largest_request() + 1))
    answer = tab.client.post("/data/", input_stream=body, content_type="multipart/form-data; boundary=x")
    assert (answer.status_code, body.tell()) == (413, 0)
    assert list(tab.desk.scratch.iterdir()) == []
    assert "larger than 100 bytes" in tab.mistakes(tab.drop("month,catch\n" * 10))[""]


def test_no_page_sets_on_failure_or_takes_a_path(tab, local, tmp_path):
    logo = tmp_path / "private.svg"
    logo.write_text("<svg/>")
    tab.drop("month,catch\n2020-01,5\n", name="../escaped.csv")
    assert list(tmp_path.rglob("escaped.csv")) == []
    local.load_months(12)
    tab.post("/fishery/1/settings", on_failure="true", publish_dir=str(tmp_path), logo=str(logo), title="T")
    assert local.column("SELECT name FROM setting") == ["title"]
    assert local.rows("SELECT * FROM store_setting") == []
    for query in ("DELETE FROM setting", f"VACUUM INTO '{tmp_path}/copy.db'"):
        assert "only" in tab.mistakes(tab.post("/queries", 422, query=query))["query"]
    assert not (tmp_path / "copy.db").exists()


def test_nothing_is_read_outside_the_published_folder(tab, local, tmp_path):
    local.load_months(12)
    local("run", "due")
    folder = tmp_path / "published" / local.value("SELECT folder FROM issues")
    assert tab.get("/fishery/1/issue/1/forecast.csv").data == (folder / "forecast.csv").read_bytes()
    assert "sandbox" in tab.get("/fishery/1/issue/1/bulletin-es.html").headers["Content-Security-Policy"]
    (folder / "forecast.csv").unlink()
    (folder / "forecast.csv").symlink_to(Path(local.db))
    for name in ("forecast.csv", ".issue", "..%2F..%2F..%2Fcardumen.db", "..%5C..%5C..%5Ccardumen.db"):
        tab.get(f"/fishery/1/issue/1/{name}", 404)
    tab.get("/static/..%2Fguards.py", 404)


def test_a_database_role_that_may_read_files_gets_only_the_ready_queries(open_tab, local, postgres):
    store = local.on(postgres)
    store.load_months(12)
    tab = open_tab(store)
    assert "ordinary role" in tab.mistakes(tab.post("/queries", 422, query="SELECT 1"))["query"]
    assert "December 2015" in tab.get("/queries", ready=5).text
