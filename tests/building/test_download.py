import http.server
import threading
import time

import pytest

from tts_cli import TtsError
from tts_cli.building.sources import connections, download
from tts_cli.reporting import QUIET

FILES = {f"{number}.mp3": b"sound %d" % number for number in range(40)}
CHECKSUMS = {name: download.sha256(content) for name, content in FILES.items()}


@pytest.fixture
def server(monkeypatch):
    """It is a proxy too. `refusals` gives the headers of a 429, by a request's number."""

    class Handler(http.server.BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        wbufsize = -1

        def do_GET(self):
            with lock:
                served.requests.append((time.monotonic(), self))
                served.paths.append(self.path)
                refusal = served.refusals.get(len(served.requests))
            content = FILES[self.path.rpartition("/")[2]]
            self.send_response(200 if refusal is None else 429)
            for name, value in {"Content-Length": len(content), **(refusal or {})}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, *_):
            pass

    lock = threading.Lock()
    monkeypatch.setattr(connections, "RETRY_WAITS_S", (0.01, 0.01))
    for name in ("http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY", "no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as served:
        served.url = f"http://127.0.0.1:{served.server_port}"
        served.requests, served.paths, served.refusals = [], [], {}
        threading.Thread(target=served.serve_forever, args=[0.01], daemon=True).start()
        yield served
        served.shutdown()


def test_files_share_a_few_connections(server, tmp_path):
    download.fetch_each(server.url, CHECKSUMS, tmp_path, QUIET)
    assert not download.missing_files(CHECKSUMS, tmp_path)
    assert len({each.client_address for _, each in server.requests}) <= connections.MOST_AT_ONCE


def test_retry_after_is_honoured(server, tmp_path, caplog):
    server.refusals[1] = {"Retry-After": "1"}
    download.fetch_each(server.url, CHECKSUMS, tmp_path, QUIET)
    assert server.requests[1][0] - server.requests[0][0] >= 1
    assert "Waiting 1 s" in caplog.text


def test_a_long_wait_is_refused_and_a_rerun_resumes(server, tmp_path):
    server.refusals[20] = {"Retry-After": "3600"}
    with pytest.raises(TtsError, match=r"60 minutes.*resumes"):
        download.fetch_each(server.url, CHECKSUMS, tmp_path, QUIET)
    lacking, server.refusals = download.missing_files(CHECKSUMS, tmp_path), {}
    server.paths.clear()
    download.fetch_each(server.url, CHECKSUMS, tmp_path, QUIET)
    assert len(server.paths) == len(lacking) <= 21


def test_a_proxy_is_used_with_its_password_unless_the_host_is_exempt(server, monkeypatch):
    monkeypatch.setenv("http_proxy", server.url.replace("//", "//me:a%40b@"))
    assert download.fetch(f"{server.url}/1.mp3", QUIET) == FILES["1.mp3"]
    assert server.requests[0][1].headers["Proxy-Authorization"] == "Basic bWU6YUBi"
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    download.fetch(f"{server.url}/1.mp3", QUIET)
    assert server.paths == [f"{server.url}/1.mp3", "/1.mp3"]
