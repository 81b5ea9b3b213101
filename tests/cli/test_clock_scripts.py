"""`ntptime` and `requests` under `mbi run`."""

import json
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from mbi_drivers.cli.runner import run_source


@pytest.fixture
def far_from_greenwich(monkeypatch):
    monkeypatch.setenv("TZ", "XYZ-9")
    time.tzset()
    yield
    monkeypatch.undo()
    time.tzset()


def test_ntptime_sets_utc_and_opens_no_socket(far_from_greenwich, monkeypatch, capsys):
    def refuse(*_):
        pytest.fail("ntptime used the network")

    monkeypatch.setattr(socket.socket, "__init__", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    run_source("""
import machine, ntptime, time
machine.RTC().datetime((2021, 1, 1, 4, 0, 0, 0, 0))
ntptime.host = "127.0.0.1"
ntptime.settime()
year, month, day, hour, minute, second, weekday, yearday = now = time.localtime()
print(ntptime.time(), time.mktime(now), hour, machine.RTC().datetime()[4])
""")
    seconds, again, *hours = map(int, capsys.readouterr().out.split())
    assert seconds == pytest.approx(time.time(), abs=30) == again
    assert hours == [time.gmtime(again).tm_hour] * 2


class Echo(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        self.send_response({"/old": 302, "/none": 404}.get(self.path, 200))
        self.send_header("Location", "/new?a=1")
        self.end_headers()
        seen = self.command, self.path, body, self.headers["Authorization"]
        self.wfile.write(json.dumps(seen).encode())

    do_POST = do_GET  # noqa: N815

    def log_message(self, *_):
        pass


def test_requests_has_micropythons_habits(capsys):
    with HTTPServer(("127.0.0.1", 0), Echo) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            run_source(f"""
import requests, urequests
URL = "http://127.0.0.1:{server.server_port}"
print(urequests.post(URL + "/old", data="x").json())
print(requests.post(URL, json=[1], auth=("a", "b"), timeout=5).json())
reply = requests.get(URL + "/none")
print(reply.status_code, reply.reason, reply.headers["Location"], reply.text[:6])
reply.close()
try:
    requests.get(URL, params=dict(a=1))
except TypeError:
    print("no params")
""")
        finally:
            server.shutdown()
    assert capsys.readouterr().out.splitlines() == [
        "['GET', '/new?a=1', '', None]",
        "['POST', '/', '[1]', 'Basic YTpi']",
        "404 b'Not Found' /new?a=1 [\"GET\"",
        "no params",
    ]
