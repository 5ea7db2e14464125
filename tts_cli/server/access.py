"""Access control: allowed host names, allowed origins and the API key."""

import hashlib
import hmac
import ipaddress
import re
from collections.abc import Iterable
from urllib.parse import urlsplit

from starlette.datastructures import Headers

from tts_cli.errors import TtsError

ANY_ORIGIN = "*"
_USUAL_PORTS = {"http": 80, "https": 443}
_HOST = re.compile(r"(\[[0-9a-f:.]+\]|[a-z0-9_.-]+?)\.?(?::\d{1,5})?")


class Access:
    """The access rules. `address` is the one listened on, and `name` is what the user called it."""

    def __init__(
        self,
        address: str,
        name: str,
        *,
        hosts: Iterable[str],
        origins: Iterable[str],
        key: str | None,
    ) -> None:
        self._is_loopback = ipaddress.ip_address(address).is_loopback
        self._own_name = name.lower()
        self._hosts = frozenset(map(_checked_host, hosts))
        self._origins = frozenset(map(_checked_origin, origins))
        self._key_digest = None if key is None else _digest(_checked_key(key))

    @property
    def warning(self) -> str | None:
        if self._key_digest or (self._is_loopback and ANY_ORIGIN not in self._origins):
            return None
        who = "any web page" if self._is_loopback else "anyone who can reach this machine"
        return f"warning: {who} can use the server; set --api-key or MANDARIN_TTS_API_KEY"

    def knows_host(self, header: str) -> bool:
        """Return whether the Host header is allowed, which guards against DNS rebinding."""
        if not (self._is_loopback or self._hosts):
            return True
        if (name := _host_name(header)) is None:
            return False
        if name in (*self._hosts, self._own_name, "localhost") or name.endswith(".localhost"):
            return True
        try:
            return ipaddress.ip_address(name).is_loopback or not self._is_loopback
        except ValueError:
            return False

    def allows_origin(self, origin: str) -> bool:
        return ANY_ORIGIN in self._origins or origin in self._origins

    def allows_page(self, headers: Headers) -> bool:
        """Return whether the web page behind a request, if there is one, may make it.

        An <audio> element or a link sends no Origin. Sec-Fetch-Site reveals those, but browsers
        send it only to HTTPS and to loopback; elsewhere only Referer is left.
        """
        site = headers.get("sec-fetch-site")
        origin = headers.get("origin") or _origin_of(headers.get("referer", ""))
        if site == "same-origin" or self.allows_origin(origin):
            return True
        if site:
            return site == "none" and "origin" not in headers  # typed in, or a bookmark
        place = origin.partition("://")[2]
        return not origin or place == headers.get("host") or _host_name(place) in self._hosts

    def accepts_key(self, offered: Iterable[str]) -> bool:
        # Digests are of one length, so the time taken tells nothing of the key, not even its own.
        wanted = self._key_digest
        return wanted is None or any(hmac.compare_digest(_digest(key), wanted) for key in offered)


def _host_name(header: str) -> str | None:
    found = _HOST.fullmatch(header.lower())
    return found[1].strip("[]") if found else None


def _origin_of(url: str) -> str:
    """Return the URL's origin as a browser would write it, or ""."""
    try:
        parts = urlsplit(url)
        name, port = parts.hostname, parts.port
    except ValueError:
        return ""
    if not (parts.scheme and name):
        return ""
    suffix = "" if port in (None, _USUAL_PORTS.get(parts.scheme)) else f":{port}"
    return f"{parts.scheme}://{f'[{name}]' if ':' in name else name}{suffix}"


def _checked_host(written: str) -> str:
    if name := _host_name(written):
        return name
    raise TtsError(f"--allow-host cannot be {written!r}; give a name such as tts.example.org")


def _checked_origin(written: str) -> str:
    if written == ANY_ORIGIN:
        return written
    origin, place = _origin_of(written), written.partition("://")[2].removesuffix("/")
    if origin and _host_name(place):
        return origin
    raise TtsError(
        f"--allow-origin cannot be {written!r}; "
        "give a scheme and a host with no path, such as https://example.org, or '*'"
    )


def _checked_key(key: str) -> str:
    if re.fullmatch(r"[!-~]+", key):
        return key
    raise TtsError("the API key cannot go in a header; use ASCII letters, digits and punctuation")


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode(errors="replace")).digest()
