"""Real MicroPython for Linux, with fake pins that lead to a simulator bench in this process."""

import json
import os
import platform
import subprocess
import tempfile
import threading
from pathlib import Path

from .device import Device, DeviceError, encode_source, output_or_raise
from .package import as_bytes, package_files, tool

__all__ = ["DeviceError", "UnixMicroPython", "run_unix"]

AGENT = Path(__file__).with_name("on_device") / "unix_agent.py"
DEFAULT_TIMEOUT_MS = 60_000
ARCH = "x64" if platform.machine() == "x86_64" else None


class UnixMicroPython(Device):
    """Device code finds a global `bench`, whose `pin(n)` stands for the wired bench's.

    Time-outs are in wall time. `files` land in the working directory, which is on the path.
    """

    def __init__(self, files=None, package="py", bench=None, heap="8M"):
        self._bench = bench
        self._directory = tempfile.TemporaryDirectory()
        root = Path(self._directory.name)
        contents = package_files(package, ARCH, native=bool(ARCH)) | as_bytes(files)
        for name, content in contents.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(content)

        their_requests, requests = os.pipe()
        replies, their_replies = os.pipe()
        theirs = (their_requests, their_replies)
        # A file, as a third pipe would block the device whenever it printed a lot.
        with (root / ".printed").open("wb") as printed:
            self._process = subprocess.Popen(
                [tool("micropython"), "-X", f"heapsize={heap}", AGENT, *map(str, theirs)],
                cwd=root,
                env=os.environ | {"MICROPYPATH": f".frozen:{root}:{root / 'lib'}"},
                pass_fds=theirs,
                stdin=subprocess.DEVNULL,
                stdout=printed,
                stderr=printed,
            )
        for descriptor in theirs:
            os.close(descriptor)
        self._printed = (root / ".printed").open("rb")
        self._requests = os.fdopen(requests, "w", buffering=1, encoding="utf-8")
        self._replies = os.fdopen(replies, encoding="utf-8")

    def wire(self, bench):
        self._bench = bench

    def unwire(self):
        self._bench = None

    def run(self, code, timeout_ms=None):
        timeout_ms = DEFAULT_TIMEOUT_MS if timeout_ms is None else timeout_ms
        expired = threading.Event()

        def give_up():
            expired.set()
            self._process.kill()

        watchdog = threading.Timer(timeout_ms / 1000, give_up)
        watchdog.start()
        try:
            self._send(encode_source(code).decode())
            traceback = self._serve_pins()
        except BaseException:
            self._process.kill()  # It is mid-run, so no later answer could be trusted.
            raise
        finally:
            watchdog.cancel()
        output = self._printed.read()
        if expired.is_set():
            raise TimeoutError(f"still running after {timeout_ms} ms\n{output.decode()}")
        if traceback is None:
            traceback = f"MicroPython exited with status {self._process.wait()}\n{output.decode()}"
        return output_or_raise(output, traceback.encode())

    def close(self):
        self._process.kill()
        self._process.wait()
        for file in (self._requests, self._replies, self._printed):
            file.close()
        self._directory.cleanup()

    def _send(self, value):
        self._requests.write(json.dumps(value, ensure_ascii=False) + "\n")

    def _serve_pins(self):
        """Carry out pin calls until the code ends. Return its traceback, or None if it died."""
        while (line := self._replies.readline()).endswith("\n"):
            calls, kind, detail = json.loads(line)
            for name, method, arguments in calls:
                getattr(self._pin(name), method)(*arguments)
            if kind == "read":
                self._send(int(self._pin(detail).value()))
            elif kind == "done":
                return detail
        return None

    def _pin(self, name):
        if self._bench is None:
            raise RuntimeError("the device used a pin, but no bench is wired")
        return self._bench.pin(name)


def run_unix(code, bench=None, files=None, package="py"):
    """Run one script in a fresh interpreter and return what it printed."""
    with UnixMicroPython(files, package, bench) as device:
        return device.run(code)
