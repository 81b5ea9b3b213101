"""The figures of the on/off chips in HUB75 panels that have no driver class of their own.

Where a datasheet gives times only at 5 V, the same ones are checked at 3.3 V.
"""

from dataclasses import replace

from .spec import Limits, Register, Spec

# FM6124's and ICN2037's datasheets agree on these. The pulses hold the clock to 25 MHz.
_TIMES = Limits(
    clk_mhz=30,
    clk_width=20,
    sdi_setup=5,
    sdi_hold=5,
    le_setup=5,
    le_hold=5,
    le_width=20,
    clk_to_sdo=30,
)

_UNDOCUMENTED = Spec("transparent", width=16, rext_volts=None, at_5v=Limits(), at_3v3=Limits())
_KNOWN_ONLY_TO_BE_PLAIN = (
    "DP3216 DP5020B DP5220 ICN2025 ICN2026 MBI5020 MBI5023 MBI5024 MBI5035B MBI5120 RUL6020 "
    "RUL6022 SM16016 SM16106 SM16126 SM16206 SM16208 SM16306 SUM2016"
)


def _plain(
    rext_volts: float | None,
    times: Limits,
    ma_at_5v: tuple[float, float] | None = None,
    ma_at_3v3: tuple[float, float] | None = None,
) -> Spec:
    return replace(
        _UNDOCUMENTED,
        rext_volts=rext_volts,
        at_5v=replace(times, current_ma=ma_at_5v),
        at_3v3=replace(times, current_ma=ma_at_3v3),
    )


_FM6124 = replace(
    _plain(1.191 * 15, replace(_TIMES, oe_width=30), (0.7, 32), (0.5, 25)), has_two_latches=True
)
# The later edition allows 40 ns on OE, but a panel does not say which it was built to.
_ICN2037 = replace(
    _plain(1.232 * 15, replace(_TIMES, oe_width=60, clk_to_sdo=35), (3, 45), (3, 30)),
    has_two_latches=True,
)
# As quoted from its datasheet. It takes 30 MHz, but the delay of SDO holds a chain near 17.
_DP5125 = _plain(None, Limits(clk_mhz=17, clk_to_sdo=55, oe_width=40))

_JXI5020_5V = replace(
    _TIMES, current_ma=(3, 45), clk_mhz=25, sdi_setup=3, le_hold=30, clk_to_sdo=35, oe_width=70
)
_JXI5020 = replace(
    _UNDOCUMENTED,
    rext_volts=1.24 * 15,
    at_5v=_JXI5020_5V,
    at_3v3=replace(_JXI5020_5V, current_ma=(3, 30), clk_to_sdo=45, oe_width=100),
)

# The harshest of each of the above.
_GENERIC_5V = replace(_TIMES, clk_mhz=17, le_hold=30, clk_to_sdo=55, oe_width=70)
_GENERIC = replace(_UNDOCUMENTED, at_5v=_GENERIC_5V, at_3v3=replace(_GENERIC_5V, oe_width=100))

_ANY_WORD = Register(None, {})
# Inferred: every set-up that is followed by a count under 3 sets this bit.
_SECOND_REGISTER = Register(None, {"short_latch": (6, 6)})
_WRITES = {"write_config1": (11,), "write_config2": (12,)}

_FM6126A_5V = replace(
    _TIMES, current_ma=(0.5, 45), clk_mhz=25, le_setup=7, le_hold=7, le_to_le=10, oe_width=40
)
_FM6126A = Spec(
    family="set_up",
    width=16,
    rext_volts=1.23 * 15,  # at full gain; no datasheet places the gain's bits
    at_5v=_FM6126A_5V,
    at_3v3=replace(_FM6126A_5V, current_ma=(0.5, 25)),
    commands={"latch": (0, 1, 3), **_WRITES},
    short_latches=(0, 1),
    registers=(_ANY_WORD, _SECOND_REGISTER),
    has_two_latches=True,
)

_ICN2038S = replace(
    _FM6126A,
    rext_volts=1.24 * 15,
    at_5v=replace(_FM6126A.at_5v, clk_mhz=30),
    at_3v3=replace(_FM6126A.at_3v3, clk_mhz=30),
    commands={"latch": (0, 3), **_WRITES},  # its datasheet reserves count 1
    short_latches=(0,),
)

# No datasheet was found for the two below. Their second latch is inferred from FM6126A's.

_FM6127 = replace(
    _UNDOCUMENTED,
    family="set_up",
    commands={"latch": (0,), **_WRITES, "write_config3": (10,)},
    short_latches=(0,),
    registers=(_ANY_WORD, _SECOND_REGISTER, _ANY_WORD),
    has_two_latches=True,
)

_DP3246 = replace(
    _UNDOCUMENTED,
    family="set_up",
    rext_volts=17.6,
    commands={"latch": (3,), **_WRITES},
    registers=(
        Register(None, {"oe_widening": (12, 9), "linear_gain": (7, 0)}, known_words=(0x00FF,)),
        Register(
            None,
            {
                "blanking_level": (15, 11),
                "knee": (10, 8),
                "dead_led_removal": (7, 7),
                "open_detection": (6, 6),
                "no_power_saving": (5, 5),
                "fading": (4, 4),
                "double_edge": (2, 0),
            },
            known_words=(0xFF00,),
        ),
    ),
    has_two_latches=True,
)

PANEL_CHIPS = {
    "GENERIC": _GENERIC,
    "FM6124": _FM6124,
    "ICN2037": _ICN2037,
    "DP5125": _DP5125,
    "JXI5020": _JXI5020,
    **dict.fromkeys(_KNOWN_ONLY_TO_BE_PLAIN.split(), _UNDOCUMENTED),
    "FM6126A": _FM6126A,
    "ICN2038S": _ICN2038S,
    "FM6127": _FM6127,
    "DP3246": _DP3246,
}
