"""The figures from each chip's documents.

A model acts on the names of commands and fields, so copy them from a sibling. One that is only
stored may have any name.
"""

from dataclasses import replace

from .panel_chips import PANEL_CHIPS
from .spec import Limits, Register, Spec

_MBI5169_5V = Limits(
    current_ma=(5, 120),
    clk_mhz=25,
    clk_width=20,
    sdi_setup=5,
    sdi_hold=10,
    le_setup=5,
    le_hold=10,
    le_width=20,
    clk_to_sdo=30,
    oe_width=200,
    oe_setup=5,
    oe_hold=10,
)
_MBI5169 = Spec(
    family="transparent",
    width=8,
    rext_volts=1.253 * 15,
    at_5v=_MBI5169_5V,
    at_3v3=replace(_MBI5169_5V, clk_mhz=12, clk_to_sdo=65),
    has_detection_mode=True,
)

_MBI5324_5V = Limits(
    current_ma=(1, 35),
    clk_mhz=25,
    clk_width=15,
    sdi_setup=3,
    sdi_hold=5,
    le_setup=10,
    le_hold=10,
    le_width=15,
    clk_to_sdo=40,
    le_to_sdo=70,
    oe_width=70,
)
_MBI5324 = Spec(
    family="commanded",
    width=24,
    rext_volts=0.62 * 24,
    at_5v=_MBI5324_5V,
    at_3v3=replace(
        _MBI5324_5V,
        current_ma=(1, 25),
        clk_mhz=20,
        clk_width=20,
        clk_to_sdo=45,
        le_to_sdo=100,
        oe_width=100,
    ),
    commands={"latch": (0,), "open": (1,)},
    no_action_from=3,
    colour_groups=3,
)

# Only an application note exists. The counts, the clock rates, the Rext constant and the meaning
# of bits F:E are borrowed from MBI5039 and MBI5034.
_MBI5037 = Spec(
    family="commanded",
    width=16,
    rext_volts=0.61 * 23,
    at_5v=Limits(current_ma=(10, 80), clk_mhz=30),
    at_3v3=Limits(current_ma=(3, 60), clk_mhz=20),
    commands={
        "latch": (0,),
        "open": (1,),
        "short": (2,),
        "write_config": (4,),
        "read_config": (5,),
    },
    unknown_commands=("thermal", "leakage", "sleep", "wake"),
    registers=(
        Register(
            0x4800,
            {
                "short_threshold": (15, 14),
                "zero_power": (13, 13),
                "detection_current": (11, 10),
                "detection_by_oe": (9, 9),
            },
        ),
    ),
    oe_times_test=("detection_by_oe", 1),
    power_on_shift=0xFFFF,
)

_MBI5030_5V = Limits(
    current_ma=(8, 90),
    clk_mhz=30,
    clk_width=15,
    sdi_setup=1,
    sdi_hold=3,
    le_setup=1,
    le_hold=7,
    le_width=5,
    le_to_clk=5,
    clk_to_sdo=33,
    le_to_sdo=40,
    gclk_mhz=33,
    gclk_width=15,
)
_MBI5030 = Spec(
    family="grey",
    width=16,
    rext_volts=0.61 * 23.3,
    at_5v=_MBI5030_5V,
    at_3v3=replace(
        _MBI5030_5V,
        current_ma=(3, 70),
        clk_mhz=25,
        clk_width=20,
        clk_to_sdo=40,
        le_to_sdo=50,
        gclk_mhz=20,
        gclk_width=20,
    ),
    commands={
        "data_latch": (0, 1),
        "global_latch": (2, 3),
        "read_config": (4, 5),
        "start_detection": (6, 7),
        "read_errors": (8, 9),
        "write_config": (10, 11),
        "reset_counter": (12, 13),
    },
    registers=(
        Register(
            0x02AC,
            {
                "separate_global_latch": (15, 15),
                "twelve_bits": (13, 13),
                "plain_pwm": (12, 12),
                "counter_reset": (11, 11),
                "manual_sync": (10, 10),
                "gain": (9, 2),
                "thermal_protection": (1, 1),
                "no_gclk_timeout": (0, 0),
            },
        ),
    ),
    depths=(16, 12),
    depth_field="twelve_bits",
    implied={"enable": 1},
)

_MBI5252_5V = Limits(
    current_ma=(0.5, 20),
    clk_mhz=30,
    clk_width=12,
    sdi_setup=5,
    sdi_hold=6,
    le_setup=8,
    le_hold=8,
    le_width=15,
    le_to_clk=50,
    le_to_le=50,
    clk_to_sdo=25,
    le_to_sdo=40,
    gclk_mhz=33,
    gclk_multiplied_mhz=16.6,
    gclk_width=12,
)
_MBI5252 = Spec(
    family="scan",
    width=16,
    rext_volts=0.61 * 24,
    at_5v=_MBI5252_5V,
    at_3v3=Limits(
        current_ma=(0.5, 10),
        clk_mhz=25,
        clk_width=13,
        sdi_setup=7,
        sdi_hold=8,
        le_setup=10,
        le_hold=10,
        le_width=16,
        le_to_clk=52,
        le_to_le=52,
        clk_to_sdo=30,
        le_to_sdo=50,
        gclk_mhz=20,
        gclk_multiplied_mhz=10,
        gclk_width=13,
    ),
    commands={
        "data_latch": (1,),
        "vsync": (2, 3),  # 3 is undocumented, but factory controllers send it to MBI5153
        "write_config1": (4,),
        "read_config1": (5,),
        "start_detection": (7,),
        "write_config2": (8,),
        "read_config2": (9,),
        "reset": (10,),
        "pre_active": (14,),
    },
    registers=(
        Register(
            0x032B,
            {
                "ghost_elimination": (15, 15),
                "last_line": (11, 8),
                "thirteen_bits": (7, 7),
                "multiplier": (6, 6),
                "gain": (5, 0),
            },
        ),
        Register(0x1010, {"double_refresh": (10, 10), "dim_line_compensation": (3, 1)}),
    ),
    max_lines=16,
    depths=(14, 13),
    depth_field="thirteen_bits",
    line_pulses=(513, 257, 129),
    line_fields=("multiplier", "double_refresh"),
    detection_ns=100_000,  # the MBI5153 note's figure, far stricter than the datasheet's 700 ns
)

_SCAN_1, _SCAN_2 = _MBI5252.registers
_MBI5153 = replace(
    _MBI5252,
    commands={**_MBI5252.commands, "write_config3": (16,), "read_config3": (17,)},
    registers=(
        Register(0x032B, {**_SCAN_1.fields, "last_line": (12, 8)}, known_words=(0xDF2B,)),
        Register(
            0x1010,
            {"cross_elimination": (11, 11), **_SCAN_2.fields},
            known_words=(0x4600, 0x6600, 0x901E),
        ),
        Register(0, {}, free_bits=0xFFFF),
    ),
    max_lines=32,
)

_MBI5124_5V = Limits(
    current_ma=(1, 25),
    clk_mhz=25,
    clk_width=20,
    sdi_setup=3,
    sdi_hold=5,
    le_setup=5,
    le_hold=5,
    le_width=20,
    clk_to_sdo=35,
    oe_width=65,  # the shortest pulse is 45 to 65 ns, from part to part
)
_MBI5124 = Spec(
    family="commanded",
    width=16,
    rext_volts=1.23 * 15,
    at_5v=_MBI5124_5V,
    # The clock rate is inferred from the delay of SDO.
    at_3v3=replace(_MBI5124_5V, current_ma=(1, 10), clk_mhz=18, clk_to_sdo=50, oe_width=70),
    commands={"latch": (0, 1), "write_config": (4,), "read_config": (5,)},
    registers=(Register(None, {}),),
)

# For the siblings below, only currents and clock rates are known, so no other limit is checked.

_MBI5039 = Spec(
    family="commanded",
    width=16,
    rext_volts=0.61 * 23,
    at_5v=Limits(current_ma=(8, 90), clk_mhz=30),
    at_3v3=Limits(current_ma=(3, 70), clk_mhz=25),
    commands={**_MBI5037.commands, "thermal": (3,)},
    registers=(
        Register(
            0x716B,
            {
                "short_threshold": (15, 14),
                # What in-message detection does is not described, so these two are only stored.
                "in_message_trigger": (13, 12),
                "in_message_enable": (11, 10),
                "gain": (5, 0),
            },
            check_bits=0x03C0,
        ),
    ),
)

_MBI5034 = Spec(
    family="commanded",
    width=16,
    rext_volts=0.61 * 23,
    at_5v=Limits(current_ma=(3, 45), clk_mhz=30),
    at_3v3=Limits(current_ma=(3, 30), clk_mhz=20),
    commands={"latch": (0,), "open": (1,), "write_config": (4,), "read_config": (5,)},
    registers=(Register(0x716B, {"detection_time": (13, 12), "gain": (5, 0)}, fixed_bits=0x2000),),
    oe_times_test=("detection_time", 0b10),
)

_MBI5026 = Spec(
    family="transparent",
    width=16,
    rext_volts=1.26 * 15,
    at_5v=Limits(current_ma=(5, 90), clk_mhz=25),  # the clock rate is inferred
    at_3v3=Limits(current_ma=(5, 90), clk_mhz=25),
)

_MBI5168 = Spec(
    family="transparent",
    width=8,
    rext_volts=1.253 * 15,
    at_5v=Limits(current_ma=(5, 120), clk_mhz=25),  # the clock rates are MBI5169's
    at_3v3=Limits(current_ma=(5, 120), clk_mhz=12),
)

_MBI5043 = Spec(
    family="grey",
    width=16,
    rext_volts=0.61 * 23,
    at_5v=Limits(current_ma=(1, 45), clk_mhz=30, gclk_mhz=33, gclk_multiplied_mhz=16.5),
    at_3v3=Limits(current_ma=(1, 30), clk_mhz=25, gclk_mhz=20, gclk_multiplied_mhz=10),
    commands={
        "data_latch": (1,),
        "global_latch": (3,),
        "read_config": (5,),
        "write_config": (11,),
        "unlock": (15,),
    },
    registers=(
        Register(
            0x02B0,
            {
                "pwm_delay": (15, 14),
                "pre_charge": (12, 11),
                "colour_shift_a": (10, 10),
                "gain": (9, 4),
                "multiplier": (3, 3),
                "colour_shift_b": (2, 2),
                "enable": (0, 0),
            },
        ),
    ),
    depths=(16,),
    implied={"separate_global_latch": 1, "no_gclk_timeout": 1, "shows_at_once": 1},
)

# For the chips below, no electrical limit is known.

_MBI5042 = Spec(
    family="grey",
    width=16,
    rext_volts=_MBI5043.rext_volts,  # inferred
    at_5v=Limits(),
    at_3v3=Limits(),
    commands={
        "data_latch": (1,),
        "global_latch": (2, 3),
        "read_config": (4, 5),
        "write_config": (10, 11),
        "reset_counter": (12, 13),
        "unlock": (14, 15),
    },
    registers=(
        Register(
            0x02B0,
            {
                "separate_global_latch": (15, 15),
                "counter_reset": (11, 11),
                "manual_sync": (10, 10),
                "gain": (9, 4),
            },
        ),
    ),
    depths=(16,),
    implied={"enable": 1, "no_gclk_timeout": 1},
)


def _sixteen_bit_scan(line_bits: int, recommended: tuple[int, ...]) -> Spec:
    """MBI5151 and MBI5152 differ in their lines, and in the words advised for register 2."""
    first = {
        "ghost_elimination": (15, 15),
        "count_backwards": (14, 14),
        "last_line": (7 + line_bits, 8),
        "fourteen_bits": (7, 7),
        "multiplier": (6, 6),
        "gain": (5, 0),
    }
    second = {"open_threshold": (9, 8), "dim_line_compensation": (3, 1), "pulse_trim": (0, 0)}
    return Spec(
        family="scan",
        width=16,
        rext_volts=None,
        at_5v=Limits(),
        at_3v3=Limits(),
        commands=_MBI5252.commands,
        registers=(Register(0x032B, first), Register(0x1410, second, known_words=recommended)),
        max_lines=1 << line_bits,
        depths=(16, 14),
        depth_field="fourteen_bits",
        line_pulses=(1025, 513, 257),
        line_fields=("fourteen_bits", "multiplier"),
        detection_ns=700,
    )


# No maker's document was found: all of this is seen in working code and in captures.
_ICN2053 = Spec(
    family="scan",
    width=16,
    rext_volts=None,
    at_5v=Limits(),
    at_3v3=Limits(),
    commands={
        "data_latch": (1,),
        "vsync": (3,),
        **{f"write_config{n}": (count,) for n, count in enumerate((4, 6, 8, 10, 2), 1)},
        **{f"read_config{n}": (count,) for n, count in enumerate((5, 7, 9, 11), 1)},
        "outputs_on": (12,),
        "outputs_off": (13,),
        "pre_active": (14,),
    },
    registers=(
        Register(
            None,
            {
                "last_line": (12, 8),
                "low_grey": (7, 6),
                "refresh_multiple": (5, 4),
                "reverse_pwm": (3, 3),
            },
        ),
        Register(None, {"blanking_level": (14, 10), "inferred_gain": (9, 1)}),
        *[Register(None, {})] * 3,
    ),
    max_lines=32,
    depths=(16,),
    line_pulses=(1034, 522, 266, 138),  # only 138 is seen; the order of the rest is inferred
    line_fields=("refresh_multiple",),
    has_scan_timing=False,
)

CHIPS = {
    "MBI5026": _MBI5026,
    "MBI5030": _MBI5030,
    "MBI5034": _MBI5034,
    "MBI5037": _MBI5037,
    "MBI5039": _MBI5039,
    "MBI5042": _MBI5042,
    "MBI5043": _MBI5043,
    "MBI5124": _MBI5124,
    "MBI5151": _sixteen_bit_scan(3, (0x5C11, 0x6C15, 0x7C15)),
    "MBI5152": _sixteen_bit_scan(4, (0x5411, 0x6415, 0x7414)),
    "MBI5153": _MBI5153,
    "MBI5168": _MBI5168,
    "MBI5169": _MBI5169,
    "MBI5252": _MBI5252,
    "MBI5324": _MBI5324,
    "ICN2053": _ICN2053,
    "ICND2153": _ICN2053,
    "FM6353": _ICN2053,
    **PANEL_CHIPS,
}
