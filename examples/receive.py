"""Joins Wi-Fi, and shows what xLights, LedFx or `mbi play --to` sends.

Put in your network's name and password. Anyone on that network can send: see docs/receiving.md.
"""

import time

SSID, PASSWORD = "your network", "your password"
PROTOCOL = "ddp"  # or "opc", which loses nothing, "sacn" or "artnet"
JOIN_SECONDS = 20


def join():
    """Returns the board's address."""
    try:
        import network
    except ImportError:
        try:
            import wifi  # CircuitPython
        except ImportError:
            return "0.0.0.0"  # a Raspberry Pi has joined already
        wifi.radio.connect(SSID, PASSWORD)
        if hasattr(wifi, "PowerManagement"):  # not in every release
            wifi.radio.power_management = wifi.PowerManagement.NONE
        return str(wifi.radio.ipv4_address)
    wlan = network.WLAN(network.STA_IF)
    wlan.active(True)
    wlan.config(pm=wlan.PM_NONE)  # a radio that sleeps gets its packets in batches
    wlan.connect(SSID, PASSWORD)
    for _ in range(10 * JOIN_SECONDS):
        if wlan.isconnected():
            return wlan.ifconfig()[0]
        time.sleep(0.1)
    raise OSError("could not join %r: check SSID and PASSWORD in this file" % SSID)


address = join()  # first: an ESP32's radio needs memory that the panel would take

from wiring import display  # noqa: E402

from mbi_drivers.receive import Receiver  # noqa: E402

with Receiver(display, PROTOCOL, host=address, dark_after_ms=5000) as receiver:
    size = "%d x %d" % (display.width, display.height)
    print("Send %s pixels by %s to %s:%d" % (size, PROTOCOL, address, receiver.port))
    receiver.run()
