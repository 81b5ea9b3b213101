"""Xtensa, on qemu-user, which shares its memory with this process through a sparse file.

QEMU guards whole pages. So a stray write is always caught, but a stray read is caught only if it
leaves the buffer's pages; Unicorn catches every one in the same source built for other CPUs.
"""

import atexit
import contextlib
import functools
import os
import resource
import select
import shutil
import signal
import struct
import subprocess
import tempfile
from pathlib import Path

import pytest

from . import calls
from . import xtensa_monitor as monitor
from .calls import CODE, DEVICES, PAGE, RUNTIME, Fault
from .xtensa_monitor import LOG, LOG_ENTRY

_CODE_SIZE, _LOG_SIZE = 0x100_0000, 0x400_0000
_GUEST_BASE = 1 << 36  # far from the host's libraries, so that every device address faults
_GUEST_END = 1 << 30
_READ_WRITE, _READ_EXECUTE, _SHARED_FIXED = 3, 5, 0x11
_SA_SIGINFO, _SA_RESTORER = 4, 0x400_0000
_SLOWEST = 1_000_000  # instructions a second
_FILLER = b"\xa5"


class _Process:
    def __init__(self, *options):
        if not shutil.which("qemu-xtensa"):
            pytest.skip("qemu-xtensa is not installed: it is in Debian's qemu-user")
        self._folder = tempfile.TemporaryDirectory()
        folder = Path(self._folder.name)
        self.trace = folder / "trace"
        (folder / "monitor").write_bytes(monitor.elf())
        (folder / "monitor").chmod(0o700)
        self._memory = os.open(folder / "memory", os.O_RDWR | os.O_CREAT)
        os.ftruncate(self._memory, DEVICES.start)
        self._qemu = subprocess.Popen(
            ["qemu-xtensa", "-cpu", "dc233c", "-B", hex(_GUEST_BASE), *options, "monitor"],
            **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE),
            bufsize=0,
            cwd=folder,
            pass_fds=[self._memory],
        )
        resource.prlimit(self._qemu.pid, resource.RLIMIT_CORE, (0, 0))
        self._loaded, self._free = {}, CODE
        self._map(CODE, _CODE_SIZE, _READ_EXECUTE)
        self._map(RUNTIME, PAGE)
        self._map(LOG, _LOG_SIZE)
        # QEMU puts a stack of its own where the first ESP32 has its registers.
        assert not self._request(0, monitor.MUNMAP, DEVICES.start, _GUEST_END - DEVICES.start)
        action = (monitor.HANDLER, _SA_SIGINFO | _SA_RESTORER, monitor.RESTORER, 0, 0)
        self.write(RUNTIME, struct.pack("<5I", *action))
        assert not self._request(0, monitor.SIGACTION, signal.SIGSEGV, RUNTIME, 0, 8)

    def close(self):
        if self._qemu.returncode is None:
            self._qemu.kill()
            self._qemu.communicate()
            os.close(self._memory)
            self._folder.cleanup()

    def read(self, address, size):
        return os.pread(self._memory, size, address)

    def write(self, address, data):
        os.pwrite(self._memory, data, address)

    def _request(self, *words, seconds=30):
        self._qemu.stdin.write(monitor.REQUEST.pack(*words, *[0] * (8 - len(words))))
        if not select.select([self._qemu.stdout], [], [], seconds)[0]:
            raise Fault(f"still running after {seconds} s")
        reply = self._qemu.stdout.read(4)
        if not reply:
            raise Fault(f"crashed: {self._qemu.stderr.read().decode().strip()}")
        return int.from_bytes(reply, "little")

    def _map(self, address, size, access=_READ_WRITE):
        arguments = (address, size, access, _SHARED_FIXED, self._memory, address // PAGE)
        assert self._request(0, monitor.MMAP, *arguments) == address

    def _load(self, code):
        """Each at an address of its own, because QEMU keeps what it has translated."""
        if code not in self._loaded:
            self._loaded[code] = self._free
            self.write(self._free, code)
            self._free += (len(code) // PAGE + 1) * PAGE
        return self._loaded[code]

    def run(self, kernel, call, limit):
        routines = (monitor.IDENTITY, monitor.DIVIDE, monitor.MODULO)
        page, arguments = calls.entry(kernel, call, *routines)
        self.write(RUNTIME, page)
        self.write(LOG, struct.pack("<I", LOG + 4))
        spans = [(each.pages[0], len(each.pages) * PAGE) for each in call.regions]
        for address, size in spans:
            self._map(address, size)
            self.write(address, _FILLER * size)
        for region in call.regions:
            self.write(region.address, region.data)
        word = self._request(self._load(kernel.code), *arguments, seconds=10 + limit // _SLOWEST)
        result = calls.outcome(kernel, call, word, self.read, self._stores())
        for region in call.regions:
            self.write(region.address, _FILLER * len(region.data))
        for address, size in spans:
            if self.read(address, size).strip(_FILLER):
                raise Fault(f"wrote near {address:#x}, outside every buffer")
            self._request(0, monitor.MUNMAP, address, size)
        return result

    def _stores(self):
        end = int.from_bytes(self.read(LOG, 4), "little")
        for address, value, opcode in LOG_ENTRY.iter_unpack(self.read(LOG + 4, end - LOG - 4)):
            is_s32i = opcode & 15 == 9 or opcode & 0xF00F == 0x6002
            if not (is_s32i and address in DEVICES):
                raise Fault(f"an access to {address:#x}, outside every buffer")
            yield address, value


@functools.cache
def _process():
    process = _Process()
    atexit.register(process.close)
    return process


def _count(trace):
    """Add up QEMU's log, which lists each block once, and names it whenever it is entered."""
    listed, blocks, total = [], {}, 0
    last, was_cut = [], False
    for line in trace:
        if line.startswith(b"0x"):
            listed.append(int(line[:10], 16))
            if len(listed) == 1 and b"retw" in line:
                listed = []  # tried again, after the caller's registers were reloaded
        elif line.startswith(b"Trace"):
            if line not in blocks:
                blocks[line], listed = listed, []
            block = blocks[line]
            if block and block[0] == monitor.HANDLER:
                was_cut = True  # by a store to a device; this block resumes after that store
            elif block:
                if was_cut and block[0] in last:
                    total -= len(last) - last.index(block[0])
                total += len(block)
                last, was_cut = block, False
    return total


def run(kernel, call, count, limit):
    if count:
        watched = f"{CODE:#x}+{_CODE_SIZE:#x},{monitor.HANDLER:#x}+1"
        options = ("-d", "in_asm,exec,nochain", "-D", "trace", "-dfilter", watched)
        with contextlib.closing(_Process(*options)) as process:
            result = process.run(kernel, call, limit)
            with process.trace.open("rb") as trace:
                return result._replace(instructions=_count(trace))
    process = _process()
    try:
        return process.run(kernel, call, limit)
    except BaseException:
        process.close()
        _process.cache_clear()
        raise
