"""MicroPython's `ntptime`, which sends nothing, and its `requests`, on the PC's network."""

import functools
import json as json_library
import time
from base64 import b64encode
from collections.abc import Callable
from http.client import HTTPConnection, HTTPException, HTTPResponse, HTTPSConnection
from types import ModuleType
from typing import Any
from urllib.parse import urljoin

from . import module
from .clock import Clock

_CONNECTIONS: dict[str, type[HTTPConnection]] = {"http:": HTTPConnection, "https:": HTTPSConnection}
_REDIRECTS_TO_GET, _REDIRECTS = (301, 302, 303), (301, 302, 303, 307, 308)
_MOST_REDIRECTS = 20


class Response:
    def __init__(self, raw: HTTPResponse) -> None:
        self.raw, self.encoding = raw, "utf-8"
        self.status_code, self.reason = raw.status, raw.reason.encode("latin-1")
        self.headers = dict(raw.getheaders())

    @functools.cached_property
    def content(self) -> bytes:
        try:
            with self.raw:
                return self.raw.read()
        except HTTPException as error:
            raise OSError(f"the reply was cut short: {error!r}")

    @property
    def text(self) -> str:
        return str(self.content, self.encoding)

    def json(self) -> Any:
        return json_library.loads(self.content)

    def close(self) -> None:
        self.raw.close()


def _exchange(
    method: str, url: str, body: Any, headers: dict[str, Any], timeout: float | None
) -> HTTPResponse:
    scheme, _, rest = url.partition("//")
    if scheme not in _CONNECTIONS:
        raise ValueError(f"Unsupported protocol: {scheme}")
    host, _, path = rest.partition("/")
    try:
        connection = _CONNECTIONS[scheme](host, timeout=timeout)
        try:
            connection.request(method, "/" + path, body, {"Connection": "close", **headers})
            return connection.getresponse()
        finally:
            if connection.sock:
                connection.sock.close()  # the reply has a hold of its own on it
    except HTTPException as error:
        raise OSError(f"no HTTP reply from {host}: {error!r}")


def request(
    method: str,
    url: str,
    data: Any = None,
    json: Any = None,
    headers: dict[str, Any] | None = None,
    stream: object = None,
    auth: tuple[str, str] | None = None,
    timeout: float | None = None,
    parse_headers: bool | Callable[..., object] = True,
) -> Response:
    if callable(parse_headers):
        raise NotImplementedError("a function as parse_headers is not simulated: read `headers`")
    headers = dict(headers or {})
    if auth:
        headers["Authorization"] = "Basic " + b64encode(":".join(auth).encode()).decode()
    if json is not None:
        data = json_library.dumps(json)
        headers.setdefault("Content-Type", "application/json")
    body = data.encode() if isinstance(data, str) else data
    for _ in range(_MOST_REDIRECTS):
        raw = _exchange(method, url, body, headers, timeout)
        location = raw.getheader("Location")
        if raw.status not in _REDIRECTS or not location:
            return Response(raw)
        raw.close()
        before, url = url, urljoin(url, location)
        if url.split("/")[:3] != before.split("/")[:3]:
            headers.pop("Authorization", None)
        if raw.status in _REDIRECTS_TO_GET:
            method, body = "GET", None
    raise OSError(f"too many redirects, the last to {url}")


def modules(clock: Clock) -> dict[str, ModuleType]:
    true_epoch_ns = time.time_ns() - clock.bench.now

    def seconds() -> int:
        clock.is_utc = True
        return (true_epoch_ns + clock.bench.now) // 10**9

    def settime() -> None:
        clock.is_utc, clock.epoch_ns = True, true_epoch_ns

    methods = "HEAD", "GET", "POST", "PUT", "PATCH", "DELETE"
    shortcuts = {method.lower(): functools.partial(request, method) for method in methods}
    requests = module("requests", request=request, Response=Response, **shortcuts)
    ntptime = module("ntptime", host="pool.ntp.org", timeout=1, time=seconds, settime=settime)
    return {"ntptime": ntptime, "requests": requests, "urequests": requests}
