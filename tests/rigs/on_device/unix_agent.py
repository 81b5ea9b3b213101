"""Runs under MicroPython for Linux: executes the test's code and forwards its pin calls."""

import io
import json
import sys

BATCH = 256

requests = open(int(sys.argv[1]))  # noqa: SIM115 (both pipes last as long as the process)
replies = open(int(sys.argv[2]), "w")  # noqa: SIM115
queued_calls = []


def send(kind, detail=None):
    replies.write(json.dumps((queued_calls, kind, detail)) + "\n")
    queued_calls.clear()


class RemotePin:
    def __init__(self, name):
        self._name = name

    def value(self, level=None):
        if level is not None:
            return self._queue("value", level)
        send("read", self._name)
        return int(requests.readline())

    def wait_us(self, us):
        self._queue("wait_us", us)

    def pwm(self, hz, duty):
        self._queue("pwm", hz, duty)

    def _queue(self, method, *arguments):
        queued_calls.append((self._name, method, arguments))
        if len(queued_calls) >= BATCH:
            send("more")


class RemoteBench:
    def __init__(self):
        self._pins = {}

    def pin(self, name):
        return self._pins.setdefault(name, RemotePin(name))


def serve():
    scope = {"__name__": "__main__", "bench": RemoteBench()}
    while line := requests.readline():
        traceback = io.StringIO()
        try:
            exec(json.loads(line), scope)
        except BaseException as error:
            sys.print_exception(error, traceback)
        send("done", traceback.getvalue())


serve()
