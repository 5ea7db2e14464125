"""HTTP connection pooling, with retries, Retry-After and the user's proxy."""

import ssl
import threading
import time
from functools import cache
from typing import Any
from urllib.parse import unquote, urlsplit
from urllib.request import getproxies, proxy_bypass

import urllib3

from tts_cli.reporting import Reporter

MOST_AT_ONCE = 4
RETRY_WAITS_S = (0.5, 2.0, 6.0)
LONGEST_WAIT_S = 300
_TIMEOUT_S = 20
_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)
_ONLY_REDIRECTS = urllib3.Retry(
    None, connect=0, read=False, other=0, redirect=8, respect_retry_after_header=False
)


class Unreachable(Exception):
    """A request failed for good; the message is the cause."""


class Connections(urllib3.PoolManager):
    """A pool that threads may share. A Retry-After makes all of them wait."""

    def __init__(self, reporter: Reporter) -> None:
        super().__init__(headers={"User-Agent": "mandarin-tts"})
        self._reporter = reporter
        self._by_proxy: dict[str, urllib3.PoolManager] = {}
        self._resume_at_s = 0.0
        self._abandoned = threading.Event()

    def abandon(self) -> None:
        """Interrupt all waiting, as on Ctrl-C."""
        self._abandoned.set()

    def request(self, method: str, url: str, *_: Any, **options: Any) -> urllib3.BaseHTTPResponse:
        options |= {"retries": _ONLY_REDIRECTS, "timeout": _TIMEOUT_S, "preload_content": False}
        for wait_s in (*RETRY_WAITS_S, None):
            if self._abandoned.wait(max(0, self._resume_at_s - time.monotonic())):
                raise Unreachable("it was interrupted")
            try:
                response = self._manager(url).request(method, url, **options)
            except (urllib3.exceptions.HTTPError, OSError, ValueError) as error:
                cause = _root_cause(error)
            else:
                has_retry_after = response.status >= 400 and "Retry-After" in response.headers
                if not (has_retry_after or response.status in _WORTH_RETRYING):
                    return response
                response.drain_conn()
                cause = f"HTTP {response.status}"
                if has_retry_after:
                    self._back_off(response, url)
            self._abandoned.wait(wait_s or 0)
        raise Unreachable(cause)

    def _back_off(self, response: urllib3.BaseHTTPResponse, url: str) -> None:
        try:
            asked_s = _ONLY_REDIRECTS.get_retry_after(response) or 0
        except urllib3.exceptions.InvalidHeader:
            return
        if asked_s > LONGEST_WAIT_S:
            raise Unreachable(f"the server asks us to come back in {asked_s / 60:.0f} minutes")
        if self._resume_at_s < time.monotonic() and asked_s >= 1:
            self._reporter.note(f"Waiting {asked_s:.0f} s, as {urlsplit(url).hostname} asks")
        self._resume_at_s = max(self._resume_at_s, time.monotonic() + asked_s)

    def _manager(self, url: str) -> urllib3.PoolManager:
        place, proxies = urlsplit(url), getproxies()
        proxy = proxies.get(place.scheme) or proxies.get("all", "")
        if proxy and proxy_bypass(place.netloc):
            proxy = ""
        if proxy not in self._by_proxy:
            self._by_proxy[proxy] = self._new_manager(proxy)
        return self._by_proxy[proxy]

    def _new_manager(self, proxy: str) -> urllib3.PoolManager:
        options: dict[str, Any] = {"headers": self.headers, "maxsize": MOST_AT_ONCE}
        if not proxy:
            return urllib3.PoolManager(ssl_context=_trust(), **options)
        place = urlsplit(proxy if "://" in proxy else f"http://{proxy}")
        if place.scheme not in ("http", "https"):
            raise Unreachable(
                f"a {place.scheme} proxy cannot be used; set https_proxy to an HTTP one"
            )
        login, _, host = place.netloc.rpartition("@")
        return urllib3.ProxyManager(
            f"{place.scheme}://{host}",
            proxy_headers=urllib3.make_headers(proxy_basic_auth=unquote(login) or None),
            ssl_context=_trust(),
            **options,
        )


def _root_cause(error: BaseException) -> str:
    """Return the root cause's message, without urllib3's wrappers."""
    is_proxy = isinstance(getattr(error, "reason", None), urllib3.exceptions.ProxyError)
    while error.__cause__:
        error = error.__cause__
    return "the proxy failed: " * is_proxy + (getattr(error, "strerror", None) or str(error))


@cache
def _trust() -> ssl.SSLContext:
    """Return a TLS context on the system's certificates: python.org's macOS build has none."""
    import truststore

    return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
