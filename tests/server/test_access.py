"""Foreign names appear only in headers: every request goes to our own server on loopback."""

import openai
import pytest
from measures import assert_refused

ROUTE = "/v1/audio/speech?input=a"
FRIEND, STRANGER = "https://friend.example", "https://stranger.example"


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "localhost:8000"}, 200),
        ({"Host": "[::1]:8000"}, 200),
        ({"Host": "tts.localhost"}, 200),
        ({"Host": "stranger.example"}, 403),
        ({"Host": "localhost.stranger.example"}, 403),
        ({"Host": "127.0.0.1.stranger.example"}, 403),
        ({"Host": "0.0.0.0:8000"}, 403),
        ({"Host": "stranger.example", "Sec-Fetch-Site": "same-origin"}, 403),
        ({"Host": "localhost:8000", "Origin": "http://localhost:8000"}, 200),
        ({"Host": "localhost:8000", "Origin": "http://localhost:3000"}, 403),
        ({"Origin": STRANGER}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "chrome-extension://abc", "Sec-Fetch-Site": "none"}, 403),
        ({"Origin": "https://proxy.example", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Sec-Fetch-Site": "none"}, 200),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Referer": f"{STRANGER}/page"}, 403),
    ],
    ids=str,
)
def test_only_programs_and_our_own_page_are_answered(server, headers, status):
    got = server.ask(ROUTE, headers=headers)
    assert got.status == status and "access-control-allow-origin" not in got.headers
    assert status == 200 or "--allow-" in got.json["error"]["message"]


def test_any_site_may_link_to_the_page_but_not_frame_it(server):
    got = server.ask("/", headers={"Sec-Fetch-Site": "cross-site", "Referer": STRANGER})
    assert got.status == 200 and "frame-ancestors 'none'" in got.headers["content-security-policy"]
    assert server.ask("/page/../app.py").status == server.ask("/page/%2e%2e/app.py").status == 404


def test_the_key_is_needed_for_all_but_the_page_and_health(guarded):
    assert {guarded.ask(route).status for route in ("/", "/page/main.js", "/health")} == {200}
    for route in (ROUTE, f"{ROUTE}&api_key=s3cret", f"{ROUTE}&api_key=%E5%A5%BD", "/v1/models"):
        got = guarded.ask(route)
        assert got.status == 401 and got.headers["www-authenticate"] == "Bearer"
    for written in ("s3cret%2B%2F", guarded.key):
        assert guarded.ask(f"{ROUTE}&api_key={written}").status == 200
    client = openai.OpenAI(base_url=f"{guarded.url}/v1", api_key=guarded.key, max_retries=0)
    assert client.audio.speech.create(model="tts-1", voice="alloy", input="好").content
    with pytest.raises(openai.AuthenticationError):
        client.with_options(api_key="wrong").models.list()


def test_a_named_site_passes_preflight_and_reads_even_refusals(guarded):
    asked = {
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "authorization,x-stainless-os",
    }
    got = guarded.ask(ROUTE, headers=asked | {"Origin": FRIEND}, method="OPTIONS")
    assert got.status == 204 and got.headers["access-control-allow-origin"] == FRIEND
    assert got.headers["access-control-allow-headers"] == "authorization,x-stainless-os"
    assert "POST" in got.headers["access-control-allow-methods"]
    assert guarded.ask(ROUTE, headers=asked | {"Origin": STRANGER}, method="OPTIONS").status == 403
    got = guarded.ask(ROUTE, headers={"Origin": FRIEND})
    assert got.status == 401 and got.headers["access-control-allow-origin"] == FRIEND


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": FRIEND, "Sec-Fetch-Site": "cross-site"}, 200),
        ({"Referer": f"{FRIEND}/lesson", "Sec-Fetch-Site": "cross-site"}, 200),
        ({"Origin": f"{FRIEND}.stranger.example"}, 403),
        ({"Origin": "http://friend.example"}, 403),
        ({"Host": "TTS.example:8443"}, 200),
        ({"Origin": "http://tts.example"}, 200),
        ({"Host": "stranger.example"}, 403),
    ],
    ids=str,
)
def test_named_sites_and_hosts_are_answered(guarded, headers, status):
    got = guarded.ask(ROUTE, headers=headers | {"Authorization": f"Bearer {guarded.key}"})
    assert got.status == status


def test_beyond_loopback_any_host_is_answered_with_a_warning(serving):
    with serving("--host", "0.0.0.0") as server:
        assert server.ask(ROUTE, headers={"Host": "tts:8000"}).status == 200
        assert server.ask(ROUTE, headers={"Origin": STRANGER}).status == 403
        assert "--api-key" in server.log.readline()


@pytest.mark.parametrize(
    ("option", "value", "word"),
    [
        ("--allow-origin", "example.org", "https://"),
        ("--allow-origin", "https://example.org/app", "no path"),
        ("--allow-host", "https://example.org", "--allow-host"),
        ("--api-key", "", "API key"),
    ],
)
def test_a_bad_rule_is_explained(cli, option, value, word):
    assert_refused(cli("serve", "--port", 0, option, value), word)


def test_an_address_past_the_limit_is_refused(server):
    assert server.ask("/v1/audio/speech?input=ma1&more=" + "a" * 270_000).status in (400, 414)
