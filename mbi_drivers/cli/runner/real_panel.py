"""The panel that is really on the connector, whatever the script says of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

from ... import sim
from ...chips.catalogue import find
from ...sim.panels import PANELS

_FORMS = f"{', '.join(PANELS)} or a HUB75 panel such as 64x32,chip=MBI5124,multiplexing=1"
# Each key, and the form of its value.
_WALL = {"tiles": "=2x2", "start": "=CORNER", "serpentine": ""}
_HUB75 = {"chip": "=NAME", "row_driver": "=NAME", "multiplexing": "=N", "chain": "=N", **_WALL}
_MOST_PIXELS = 65_535  # that a script can drive


def _value(key: str, text: str) -> Any:
    """None if the text does not suit the key."""
    if key == "chip":
        chip = find(text)
        return chip.name if chip else text.upper()
    if key == "tiles":
        counts = re.fullmatch(r"(\d\d?)x(\d\d?)", text)
        return counts and (int(counts[1]), int(counts[2]))
    if key == "serpentine":
        return {"": True, "true": True, "false": False}.get(text)
    if _HUB75[key] == "=N":
        return int(text) if re.fullmatch(r"\d\d?", text) else None
    return text


def _options(words: Sequence[str], forms: Mapping[str, str]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for word in words:
        key, _, text = word.partition("=")
        if key in options:
            raise ValueError(f"{key} is given twice")
        options[key] = _value(key, text) if key in forms else None
        if options[key] is None:
            known = ", ".join(key + form for key, form in forms.items())
            raise ValueError(f"{word!r} is not one of {known}")
    if options.keys() & _WALL and "tiles" not in options:
        raise ValueError("start and serpentine describe a wall: give its tiles, as in tiles=2x2")
    return options


def _check_size(width: int, height: int, options: Mapping[str, Any]) -> None:
    pixels = width * height * options.get("chain", 1) * prod(options.get("tiles", ()))
    if pixels > _MOST_PIXELS:
        raise ValueError(f"that is {pixels} pixels, and a display has at most {_MOST_PIXELS}")


@dataclass(frozen=True)
class RealPanel:
    """`name` is a tile's or "HUB75", and `options` are for `add_panel` or `add_hub75`."""

    name: str
    options: Mapping[str, Any]

    @classmethod
    def parse(cls, text: str) -> "RealPanel":
        """What the bench would refuse is refused now, before the run."""
        first, *rest = text.replace(" ", "").lower().split(",")
        for name, layout in PANELS.items():
            if name.lower() == first:
                options = _options(rest, _WALL)
                _check_size(layout.width, layout.height, options)
                sim.Bench().add_panel(name, **options)
                return cls(name, options)
        size = re.fullmatch(r"(\d{1,4})x(\d{1,3})", first)
        if not size:
            raise ValueError(f"{text!r} is not {_FORMS}")
        options = {"width": int(size[1]), "height": int(size[2]), **_options(rest, _HUB75)}
        _check_size(options["width"], options["height"], options)
        sim.Bench().add_hub75(**options)
        return cls("HUB75", options)

    def wire(
        self, bench: sim.Bench, script: Mapping[str, Any], address: Sequence[Any]
    ) -> sim.Panel:
        """Put it on the pins of `declared.wiring`. Inputs that the script lacks stay low."""

        def padded(pins: Sequence[Any], inputs: Sequence[str]) -> list[Any]:
            given = dict(enumerate(pins))
            return [
                f"unwired {name}" if given.get(at) is None else given[at]
                for at, name in enumerate(inputs)
            ]

        (oe,) = padded(script.get("oe") or [script.get("gclk")], ["OE"])
        shared = {key: script[key] for key in ("clk", "le", "rext", "vdd")}
        if self.name not in PANELS:
            sdi = padded(script["sdi"], ("R1", "G1", "B1", "R2", "G2", "B2"))
            shared["address"] = padded(address, "ABCDE")
            return bench.add_hub75(sdi=sdi, oe=oe, **shared, **self.options)
        layout = PANELS[self.name]
        shared["address"] = padded(address, layout.address_names)
        sdo = [*script["sdo"], *[None] * len(layout.sdi_names)][: len(layout.sdi_names)]
        sdi = padded(script["sdi"], layout.sdi_names)
        return bench.add_panel(self.name, sdi=sdi, sdo=sdo, gclk=oe, **shared, **self.options)
