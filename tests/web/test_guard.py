"""Whom the server answers. The rule for other addresses is tried on the app, with no socket."""

import asyncio
import re
from unittest import mock

import pytest
from starlette.responses import PlainTextResponse
from web.pools import SIZE, quota_table, table, village
from web.serving import MULTIPART, part

import bylot
from bylot.core import limits
from bylot.web.access import Access, access_for
from bylot.web.app import make_app
from bylot.web.guard import Guard

ELSEWHERE = "192.0.2.7"  # Reserved for examples. It only ever appears in a scope made here.
PUBLIC = "https://bylot.example"


def ask(access, host, query="", *, request="GET / 1.1", app=None, **headers):
    """The status and headers of the guarded app's answer."""
    method, path, version = request.split()
    named = [(name.replace("_", "-"), text) for name, text in {"host": host, **headers}.items()]
    scope = {"type": "http", "method": method, "path": path, "http_version": version}
    scope["headers"] = [(name.encode(), text.encode()) for name, text in named]
    scope |= {"query_string": query.encode(), "server": (ELSEWHERE, 80)}
    sent = []

    async def send(message):
        sent.append(message)

    asyncio.run((app or Guard(PlainTextResponse("people"), access))(scope, None, send))
    return sent[0]["status"], {name.decode(): text.decode() for name, text in sent[0]["headers"]}


@pytest.mark.parametrize("host", [ELSEWHERE, "0.0.0.0", "::", "laptop.example", ""])
def test_any_address_but_loopback_needs_a_fresh_token(host):
    with pytest.raises(ValueError, match="token"):
        Access(host)
    access = access_for(host)
    assert len(access.token) >= 32
    assert access.token != access_for(host).token
    assert access.link(80).endswith(f"/?token={access.token}")


@pytest.mark.parametrize("host", ["127.0.0.1", "::1", "localhost"])
def test_loopback_needs_no_token(host):
    assert access_for(host).token is None


def test_the_token_becomes_a_cookie_and_nothing_else_opens_the_app():
    access = Access("0.0.0.0", "sesame")
    status, headers = ask(access, ELSEWHERE, "token=sesame")
    assert (status, headers["location"]) == (303, "/")
    assert "HttpOnly" in headers["set-cookie"]
    cookie = headers["set-cookie"].partition(";")[0]
    assert ask(access, ELSEWHERE, cookie=cookie)[0] == 200
    assert ask(access, "other.example", cookie=cookie)[0] == 400
    assert ask(access, ELSEWHERE, cookie=cookie[:-1])[0] == 403
    for query in ("", "token=", "token=sesam", "token=s%C3%A9same"):
        assert ask(access, ELSEWHERE, query)[0] == 403
    assert ask(access, "localhost")[0] == 403


@pytest.mark.parametrize(
    ("url", "origin"),
    [
        (PUBLIC, PUBLIC),
        ("HTTPS://Bylot.Example:443/", PUBLIC),
        (f"{PUBLIC}:8443", f"{PUBLIC}:8443"),
    ],
)
@pytest.mark.parametrize("host", ["bylot.example", "127.0.0.1:8642"])
def test_behind_a_proxy_it_needs_the_token_and_a_page_of_the_public_address(url, origin, host):
    access = access_for("127.0.0.1", public_url=url)
    assert access.link(8642) == f"{origin}/?token={access.token}"
    assert ask(access, host)[0] == 403
    cookie, *marks = ask(access, host, f"token={access.token}")[1]["set-cookie"].split("; ")
    assert cookie.startswith("__Host-")
    assert {"Secure", "HttpOnly", "Path=/"} <= set(marks)
    assert ask(access, host, cookie=cookie, origin=origin)[0] == 200
    for foreign in (f"http://{host}", origin.replace("https", "http"), f"{PUBLIC}:1", "null"):
        assert ask(access, host, cookie=cookie, origin=foreign)[0] == 403
    assert ask(access, "other.example", cookie=cookie, x_forwarded_host=host)[0] == 400


def test_behind_a_proxy_redirects_and_cookies_keep_to_https():
    access = Access(token="sesame", proxy="bylot.example")
    sent = {"app": make_app(mock.Mock(), access), "cookie": "__Host-bylot-80=sesame"}
    headers = ask(access, "127.0.0.1:8642", request="GET /verify/ 1.1", **sent)[1]
    assert headers["location"] == f"{PUBLIC}/verify"
    headers = ask(access, "127.0.0.1:8642", request="GET /language/de 1.1", **sent)[1]
    assert "Secure" in headers["set-cookie"]


@pytest.mark.parametrize(
    "url", ["", "bylot.example", "http://bylot.example", f"{PUBLIC}/app", "https://a@b", "https://"]
)
def test_a_public_address_is_https_and_a_host_alone(url):
    with pytest.raises(bylot.InputError, match="https and no path"):
        access_for("127.0.0.1", public_url=url)


@pytest.mark.parametrize(
    "sign",
    [
        {"request": "GET / 1.0", "user_agent": "Mozilla/5.0"},
        {"forwarded": "proto=https"},
        {"via": "1.1 proxy"},
        {"x_forwarded_for": ELSEWHERE},
        {"x_forwarded_proto": "https"},
        {"x_real_ip": ELSEWHERE},
    ],
    ids=str,
)
def test_a_proxy_does_not_pass_for_the_local_user_who_needs_no_token(sign):
    assert ask(Access(), "127.0.0.1:8642")[0] == 200
    assert ask(Access(), "127.0.0.1:8642", **sign)[0] == 403


def test_a_local_script_may_speak_http_1_0():
    assert ask(Access(), "127.0.0.1:8642", request="GET / 1.0")[0] == 200


@pytest.mark.parametrize(
    ("access", "cookie"),
    [
        (Access("0.0.0.0", "sesame"), "bylot-80=sesame"),
        (Access(token="sesame", proxy="bylot.example"), "__Host-bylot-80=sesame"),
    ],
)
def test_nobody_can_quit_a_server_for_other_computers(access, cookie):
    app = make_app(mock.Mock(), access)
    assert ask(access, "localhost", request="POST /quit 1.1", app=app, cookie=cookie)[0] == 404


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Host": "127.0.0.1:80@other.example"},
        {"Host": ""},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"},
    ],
    ids=str,
)
def test_a_foreign_host_or_origin_is_refused_and_changes_nothing(server, headers):
    before = sorted(server.folder.glob("assemblies/*"))
    assert 400 <= server.send("GET", "/", headers=headers).status < 500
    assert 400 <= server.send("POST", "/example", "ticket=foreign", headers).status < 500
    assert 400 <= server.send("POST", "/quit", "sure=yes", headers).status < 500
    assert sorted(server.folder.glob("assemblies/*")) == before


def test_our_own_names_and_links_from_other_sites_are_answered(server):
    ours = {"Host": f"localhost:{server.port}", "Origin": f"http://localhost:{server.port}"}
    assert server.send("GET", "/", headers=ours).status == 200
    followed = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert server.send("GET", "/", headers=followed).status == 200
    assert server.send("POST", "/example", "ticket=foreign", followed).status == 403


@pytest.mark.parametrize("path", ["/", "/static/app.js", "/nothing"])
def test_every_answer_has_a_strict_policy_and_is_not_cached(server, path):
    headers = server.get(path).headers
    policy = headers["content-security-policy"]
    assert "default-src 'none'" in policy
    assert set(re.findall(r"(?<=[^;] )[^ ;]+", policy)) == {"'none'", "'self'"}
    assert (headers["cache-control"], headers["x-content-type-options"]) == ("no-store", "nosniff")


@pytest.mark.parametrize("path", ["/docs", "/redoc", "/openapi.json", "/draws/99999", "/verify/x"])
def test_there_are_no_api_docs_and_a_wrong_address_gets_a_plain_page(server, path):
    answer = server.get(path)
    assert (answer.status, "There is nothing here" in answer.text) == (404, True)


def test_an_uploaded_name_is_shown_but_is_no_part_of_any_path(server):
    home = server.upload(table(village()), quota_table(), SIZE, name="../../odd\u202e.csv")
    assert "../../odd\\u202e.csv" in server.settled(server.get(f"{home}/files")).text
    assert list(server.folder.parent.parent.rglob("odd*")) == []


@pytest.mark.parametrize(
    ("start", "headers", "megabytes"),
    [
        (part('name="pool"; filename="big.csv"', b"")[:-2], MULTIPART, limits.MOST_MEGABYTES),
        (part('name="ticket"', b"")[:-2], MULTIPART, 1),
        (b"ticket=", {}, 1),
    ],
    ids=["file", "field", "form"],
)
def test_too_much_is_refused_before_the_rest_of_it_arrives(server, start, headers, megabytes):
    connection = server.connect()
    body = start + b"x" * ((megabytes << 20) + 1000)
    connection.request("POST", "/assemblies", body, headers | {"Content-Length": 10 * len(body)})
    assert connection.getresponse().status == 413
    connection.close()


def test_a_form_that_is_cut_short_or_garbled_is_refused(server):
    whole = part('name="ticket"', b"cut") + part('name="pool"; filename="a.csv"', b"id\n1")
    for body in (whole, b"nonsense", b""):
        assert server.send("POST", "/assemblies", body, MULTIPART).status == 400
    assert server.send("POST", "/example", b"ticket=\xff").status == 400
