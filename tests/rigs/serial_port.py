"""Gives an emulated Pico a pseudo-terminal, so that real host programs can talk to it."""

import os
import select
import signal
import subprocess
import tempfile
import time
import tty
from contextlib import suppress

from .raw_repl import ENTER_RAW_REPL

PORT = object()


def run_on_port(pico, *command, cwd=None, timeout_s=300, ctrl_c_after=None):
    """Run `command`, with the port's name in place of PORT, and the Pico for as long as it lasts.

    Returns a CompletedProcess with both streams in `stdout`. The time-out is in wall time.
    `ctrl_c_after` is how many bytes the command may send before it is interrupted.
    """
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    command = [os.ttyname(theirs) if word is PORT else word for word in command]
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(
            command,
            cwd=cwd,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            # A shell makes its background jobs ignore it.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        try:
            _relay(pico, ours, process, time.monotonic() + timeout_s, ctrl_c_after)
        finally:
            process.kill()
            process.wait()
            os.close(ours)
            os.close(theirs)
        pico.idle(5)  # for its last keys, which leave the raw REPL
        pico._reach_raw_prompt(ENTER_RAW_REPL)
        output.seek(0)
        return subprocess.CompletedProcess(command, process.returncode, output.read())


def _relay(pico, terminal, process, deadline, ctrl_c_after):
    serial = pico._serial
    serial.received.clear()
    quiet_ms = 0
    while process.poll() is None:
        if time.monotonic() > deadline:
            raise TimeoutError(f"{process.args} is still running")
        # Leave the CPU to the program while the board has nothing to do.
        patience = 0.01 if quiet_ms > 2 and pico.mcu.core.waiting else 0
        quiet_ms += 1
        if select.select([terminal], [], [], patience)[0]:
            serial.write(data := os.read(terminal, 4096))
            quiet_ms = 0
            if ctrl_c_after is not None and (ctrl_c_after := ctrl_c_after - len(data)) < 0:
                process.send_signal(signal.SIGINT)
                ctrl_c_after = None
        pico.idle(1)
        if serial.received:
            with suppress(BlockingIOError):
                del serial.received[: os.write(terminal, serial.received)]
            quiet_ms = 0
