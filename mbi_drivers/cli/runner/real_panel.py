"""The panel that is really on the connector, whatever the script says of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ... import sim
from ...sim.panels import PANELS

_FORMS = f"{', '.join(PANELS)} or a HUB75 panel such as 64x32,chip=MBI5124,multiplexing=1"
_NUMBERS, _WORDS = ("multiplexing", "chain"), ("chip", "row_driver")


@dataclass(frozen=True)
class RealPanel:
    """`name` is a tile's, or "HUB75" with `add_hub75`'s arguments as `options`."""

    name: str
    options: Mapping[str, Any]

    @classmethod
    def parse(cls, text: str) -> "RealPanel":
        first, *rest = text.replace(" ", "").split(",")
        for name in PANELS:
            if name.lower() == first.lower() and not rest:
                return cls(name, {})
        size = re.fullmatch(r"(\d{1,4})x(\d{1,3})", first.lower())
        if not size:
            raise ValueError(f"{text!r} is not {_FORMS}")
        options: dict[str, Any] = {"width": int(size[1]), "height": int(size[2])}
        for option in rest:
            key, _, value = option.partition("=")
            if key in options:
                raise ValueError(f"{key} is given twice")
            if key in _NUMBERS and re.fullmatch(r"\d\d?", value):
                options[key] = int(value)
            elif key in _WORDS:
                options[key] = value.upper() if key == "chip" else value.lower()
            else:
                raise ValueError(
                    f"{option!r} is not chip=NAME, row_driver=NAME, multiplexing=N or chain=N"
                )
        if "chip" not in options:
            raise ValueError(f"a HUB75 panel needs its chip, as in {first},chip=MBI5124")
        sim.Bench().add_hub75(**options)  # so that what it refuses is refused before the run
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
        return bench.add_panel(self.name, sdi=sdi, sdo=sdo, gclk=oe, **shared)
