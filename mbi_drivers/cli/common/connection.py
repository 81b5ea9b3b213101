"""A serial connection to a MicroPython board's raw REPL, through mpremote."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from . import CliError

_SILENCE_S = 20

# A soft reset stops a scan with a row on, and PWM at either level. This must suit every release
# that a board may hold. deinit() changes `owners`, hence the copy.
_SHUT_DOWN = """\
import sys
for owner in list(sys.modules['mbi_drivers.ports'].owners.values()):
 try:
  owner.deinit()
 except Exception:
  pass
"""


def _reset_in_the_dark(transport: Any) -> None:
    transport.enter_raw_repl(soft_reset=False)
    # Whatever goes wrong here, such as no drivers being loaded, the reset still comes.
    with suppress(TransportError, struct.error):
        transport.exec_raw(_SHUT_DOWN, timeout=_SILENCE_S)
    transport.enter_raw_repl()


@contextmanager
def connected(port: str) -> Iterator[SerialTransport]:
    """Stops whatever the board is running, darkens its LEDs, and leaves it at the REPL."""
    try:
        transport = SerialTransport(port)
    except (TransportError, ValueError):
        raise CliError(
            f"cannot open {port}. Check the name, close any editor or terminal that is using it, "
            "and on Linux check that you are in the port's group (often dialout)"
        )
    transport.serial.timeout = _SILENCE_S  # some of mpremote's reads would wait for ever
    try:
        try:
            _reset_in_the_dark(transport)
        except TransportError:
            raise CliError(
                f"no MicroPython prompt on {port}: reset the board, or check its firmware"
            )
        yield transport
    except TransportExecError as error:
        raise CliError(f"the board on {port} reports an error:\n{error}")
    except (TransportError, struct.error) as error:
        raise CliError(f"lost the board on {port} ({error}): reset it and run this again")
    finally:
        with suppress(OSError):
            transport.exit_raw_repl()
        with suppress(OSError):
            transport.close()
