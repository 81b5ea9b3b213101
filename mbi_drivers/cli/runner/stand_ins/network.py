"""MicroPython's `network`. The PC is online already, and a script gets its real sockets."""

from types import ModuleType
from typing import Any

from . import module

_ADDRESS, _MASK = "127.0.0.1", "255.0.0.0"
_STAT_IDLE, _STAT_GOT_IP = 0, 3
_RSSI_DBM = -40


class WLAN:
    IF_STA, IF_AP = 0, 1
    PM_NONE, PM_PERFORMANCE, PM_POWERSAVE = 0, 1, 2

    def __init__(self, interface: int = IF_STA) -> None:
        self._is_active = self._is_connected = False
        self._settings: dict[str, Any] = {"mac": bytes(6), "ssid": "", "channel": 1}

    def active(self, is_active: object = None) -> bool:
        if is_active is not None:
            self._is_active = bool(is_active)
        return self._is_active

    def connect(self, ssid: str = "", key: str | None = None, **_: Any) -> None:
        self._settings["ssid"], self._is_connected = ssid, True

    def disconnect(self) -> None:
        self._is_connected = False

    def isconnected(self) -> bool:
        return self._is_connected

    def status(self, name: str | None = None) -> int:
        return _RSSI_DBM if name else _STAT_GOT_IP if self._is_connected else _STAT_IDLE

    def ifconfig(self, wanted: object = None) -> tuple[str, str, str, str]:
        return _ADDRESS, _MASK, _ADDRESS, _ADDRESS

    def ipconfig(self, name: str | None = None, **_: Any) -> Any:
        return {"addr4": (_ADDRESS, _MASK), "gw4": _ADDRESS, "dhcp4": True}[name] if name else None

    def config(self, name: str | None = None, **settings: Any) -> Any:
        self._settings.update(settings)
        if name is not None and name not in self._settings:
            raise ValueError("unknown config param")
        return name and self._settings[name]


def network_module() -> ModuleType:
    made = [WLAN(WLAN.IF_STA), WLAN(WLAN.IF_AP)]

    class OnePerInterface(WLAN):
        def __new__(cls, interface: int = WLAN.IF_STA) -> Any:
            return made[interface]

    return module(
        "network",
        WLAN=OnePerInterface,
        STA_IF=WLAN.IF_STA,
        AP_IF=WLAN.IF_AP,
        STAT_IDLE=_STAT_IDLE,
        STAT_CONNECTING=1,
        STAT_GOT_IP=_STAT_GOT_IP,
        STAT_CONNECT_FAIL=-1,
        STAT_NO_AP_FOUND=-2,
        STAT_WRONG_PASSWORD=-3,
        hostname=lambda name=None: "simulator",
        country=lambda code=None: "XX",
    )
