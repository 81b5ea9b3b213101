"""mbi calc: Rext, gain, dissipation, refresh rate and chain length."""

import argparse
import math
from collections.abc import Iterator
from dataclasses import replace

from ...sim.chips import CHIPS
from ...transports import MAX_CHIPS
from ..common import CliError, options
from . import heat
from .currents import Chip, next_e24
from .rates import Timing

_AMBIENTS = (25.0, 55.0, 85.0)
_CLOCK_ASSUMED = ("MBI5026", "MBI5037", "MBI5124", "MBI5168")
_REXT_ASSUMED = ("MBI5037", "MBI5042")
_PWM_FAMILIES = ("grey", "scan")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    number, count, hertz = options.positive, options.count, options.hertz
    parser.add_argument("chip", metavar="CHIP", type=options.chip, help="such as MBI5030")
    add = parser.add_argument_group("current: give one or two of the first three").add_argument
    add("--current", metavar="MA", type=options.milliamps, help="of one output")
    add("--rext", metavar="OHMS", type=options.ohms, help="such as 700 or 1.4k")
    add("--gain", type=number, help="0.125 to 2 (default: as at power-on)")
    add("--vdd", metavar="V", type=options.volts, default=5.0, help="the chip's supply (default 5)")
    add = parser.add_argument_group("heat").add_argument
    add("--package", type=str.upper, help="such as GF (default: all)")
    add("--ambient", metavar="C", type=options.celsius, help="default: 25, 55 and 85")
    add(
        "--vds",
        metavar="V",
        type=options.voltage,
        default=1.0,
        help="LED supply less Vf (default 1)",
    )
    add("--duty", type=number, default=1.0, help="the fraction of time on (default 1)")
    add(
        "--idd",
        metavar="MA",
        type=options.milliamps,
        help="supply current (default: the highest listed)",
    )
    add = parser.add_argument_group("speed").add_argument
    add("--fps", type=hertz, default=60.0, help="frames a second (default 60)")
    add("--chips", metavar="N", type=count, help="also give the frame rate of this chain")
    add("--clock", metavar="HZ", type=hertz, help="such as 4M (default: the chip's limit)")
    add("--gclk", metavar="HZ", type=hertz, help="default: the chip's limit")
    add("--bits", type=count, help="grey depth (default: the most)")
    add("--lines", metavar="N", type=count, help="rows of LEDs (scan chips' default: the most)")
    add("--multiplier", action="store_true", help="scan chips: count both edges of GCLK")
    add("--double-refresh", action="store_true", help="scan chips: halve each line")


def _current(chip: Chip, args: argparse.Namespace) -> tuple[float | None, list[str]]:
    ma, rext, gain, code = args.current, args.rext, args.gain, chip.default_code
    if ma and rext and gain:
        raise CliError("give at most two of --current, --rext and --gain: they fix the third")
    if not chip.volts and not chip.gain_codes and gain:
        raise CliError(f"the gain formula of {chip.name} is unknown, so leave out --gain")
    if chip.spec.family == "set_up" and (gain or (ma and rext and chip.volts)):
        raise CliError(f"{chip.name} is worked out at full gain, so give only --current or --rext")
    if ma and rext and chip.volts:
        gain = ma / chip.current_ma(rext, None)
    if gain and not chip.gain_codes:
        raise CliError(f"{chip.name} has no gain, so give only --current or only --rext")
    if gain:
        try:
            code = chip.code(gain, rext)
        except ValueError:
            raise CliError(f"a gain of {gain:.3g} is outside the chip's 0.125 to 2") from None

    lines = [f"Current: {chip.lowest_ma:g} to {chip.highest_ma:g} mA for each output"]
    if not chip.lowest_ma:
        lines = ["Current: this chip's range is unknown, so no current is checked"]
    if code is not None:
        origin = "" if gain else ", as at power-on"
        lines.append(f"  Gain {chip.gain(code):.3f}: code {code} (0x{code:02X}){origin}")
    if not chip.volts:
        lines.append("  Its Rext formula is unknown: measure the current")
    elif rext:
        ma = chip.current_ma(rext, code)
        lines.append(f"  Rext {rext:g} ohms gives {ma:.2f} mA")
    elif ma:
        stock = next_e24(exact := chip.rext(ma, code))
        lines.append(f"  {ma:g} mA needs Rext {exact:.0f} ohms")
        lines.append(
            f"  The next E24 value, {stock:g}, gives {chip.current_ma(stock, code):.2f} mA"
        )
    elif chip.lowest_ma:
        least, most = (chip.rext(each, code) for each in (chip.highest_ma, chip.lowest_ma))
        lines.append(f"  Rext from {math.ceil(least)} to {math.floor(most)} ohms")
    if ma and ma < chip.lowest_ma:
        lines.append(f"  Below {chip.lowest_ma:g} mA the current is not accurate")
    if chip.name in _REXT_ASSUMED:
        lines.append("  No document gives this chip's Rext formula: this is its siblings'")
    return ma, lines


def _heat(chip: Chip, args: argparse.Namespace, ma: float | None, over: list[str]) -> Iterator[str]:
    if args.duty > 1:
        raise CliError("--duty is a fraction, from 0 to 1")
    if args.ambient is not None and not -40 <= args.ambient <= 85:
        raise CliError("--ambient must be within the chips' rating, -40 to 85 C")
    figures = heat.FIGURES.get(chip.name)
    if figures is None:
        yield f"Heat: this project has no documented thermal figures for {chip.name}"
        return
    if args.package and args.package not in figures.packages:
        raise CliError(f"{chip.name} comes in {', '.join(figures.packages)}, not {args.package}")
    supply_ma = args.idd or figures.supply_ma[chip.is_low_voltage]
    load = heat.Load(chip.width, chip.vdd, supply_ma, args.vds, args.duty)
    given = f"Vds {args.vds:g} V, duty {args.duty:g}, Idd {supply_ma:g} mA"
    yield f"Heat: {chip.width} outputs on, {given}"
    if ma:
        yield f"  {ma:.2f} mA dissipates {load.watts(ma):.2f} W"
    yield "  Package    C/W  Ambient  Limit W  mA to 150 C  mA to 125 C" + "  Junction" * bool(ma)
    for package in [args.package] if args.package else figures.packages:
        resistance = figures.packages[package]
        for ambient in _AMBIENTS if args.ambient is None else [args.ambient]:
            watts = heat.allowed_watts(resistance, ambient)
            row = f"  {package:<7} {resistance:6.2f} {ambient:6g} C {watts:8.2f}"
            for each in (watts, heat.allowed_watts(resistance, ambient, heat.JUNCTION_ADVISED)):
                highest = min(load.highest_ma(each), chip.highest_ma)
                row += f" {math.floor(10 * highest) / 10:11.1f}"
                row += "*" if highest == chip.highest_ma else " "
            if ma:
                row += f" {ambient + resistance * load.watts(ma):7.0f} C"
                if load.watts(ma) > watts:
                    row += "  too hot"
                    if args.package and args.ambient is not None:
                        over.append(f"the junction would be over {heat.JUNCTION_LIMIT} C")
            yield row.rstrip()
    yield "  * the chip's current limit comes first. Stay under 125 C for a long life."


def _timing(chip: Chip, args: argparse.Namespace, over: list[str]) -> Timing:
    spec = chip.spec
    family, depths = spec.family, spec.depths
    if (args.multiplier or args.double_refresh) and "multiplier" not in spec.line_fields:
        if any("multiplier" in each.fields for each in spec.registers):
            raise CliError("--multiplier and --double-refresh are for scan chips")
        raise CliError(f"{chip.name} has neither the multiplier nor double refresh")
    if args.double_refresh and "double_refresh" not in spec.line_fields:
        raise CliError(f"{chip.name} has no double refresh")
    if args.gclk and family not in _PWM_FAMILIES:
        raise CliError(f"{chip.name} has no GCLK")
    if args.bits and args.bits not in depths:
        raise CliError(f"--bits must be {' or '.join(map(str, depths))} for {chip.name}")
    most_lines = chip.spec.max_lines if family in _PWM_FAMILIES else 64
    if (args.lines or 1) > most_lines or (args.chips or 1) > MAX_CHIPS:
        raise CliError(f"--lines goes up to {most_lines} here, and --chips up to {MAX_CHIPS}")
    fastest = chip.gclk_hz(args.multiplier)
    for name, hz, limit in (("CLK", args.clock, chip.clock_hz), ("GCLK", args.gclk, fastest)):
        if hz and 0 < limit < hz:
            over.append(f"{name} is above {limit / 1e6:g} MHz")
    bits, pulses = args.bits or depths[0], 0
    if not spec.has_scan_timing:
        pulses = spec.line_pulses[-1]  # the only length that has been seen
    elif family == "scan":
        pulses = spec.line_pulses[depths.index(bits) * (spec.depth_field in spec.line_fields)] - 1
    return Timing(
        family,
        chip.width,
        args.clock or chip.clock_hz,
        args.gclk or fastest,
        bits,
        args.lines or chip.spec.max_lines,
        args.multiplier,
        args.double_refresh,
        pulses,
        spec.has_scan_timing,
    )


def _speed(chip: Chip, timing: Timing, args: argparse.Namespace) -> Iterator[str]:
    if not timing.clock_hz or (timing.family in _PWM_FAMILIES and not timing.gclk_hz):
        needed = "--clock and --gclk" if timing.family in _PWM_FAMILIES else "--clock"
        yield f"Speed: this chip's clock limits are unknown, so give {needed}"
        return
    facts = [f"CLK {timing.clock_hz / 1e6:g} MHz"]
    if timing.gclk_hz:
        facts += [f"GCLK {timing.gclk_hz / 1e6:g} MHz", f"{timing.bits} bits"]
    yield "Speed: " + ", ".join(facts + [f"{timing.lines} lines"] * (timing.lines > 1))
    if args.chip in _CLOCK_ASSUMED:
        yield "  This chip's CLK limit is not documented: it is taken from its siblings"
    if not CHIPS[args.chip].at_5v.clk_mhz:
        yield "  This chip's clock limits are unknown, so these rates are not checked"
    if not timing.documented:
        refresh = timing.refresh_hz()
        yield f"  Refresh under {refresh:,.0f} Hz; the pause and the grey cycle are unknown"
    elif timing.gclk_hz:
        refresh, cycle = timing.refresh_hz(), timing.grey_cycle_hz()
        yield f"  Refresh {refresh:,.0f} Hz; a full grey cycle at {cycle:,.1f} Hz"
    elif timing.lines > 1:
        yield "  The controller scans the rows, so the refresh rate is the frame rate"
    else:
        yield "  The outputs are steady, so there is no refresh rate"
    if timing.data_hz < timing.clock_hz:
        yield f"  This GCLK holds CLK to {timing.data_hz / 1e6:g} MHz"
    alone, chain = (
        replace(timing, clock_hz=min(timing.clock_hz, chip.driven_hz(chips))) for chips in (1, 2)
    )
    if chain.clock_hz < timing.clock_hz:
        yield f"  The driver holds a chain's CLK to {chain.clock_hz / 1e6:.3g} MHz"
    longest = chain.longest_chain(args.fps) or min(1, alone.longest_chain(args.fps))
    cap = ", the most that the drivers take" if longest == MAX_CHIPS else ""
    yield f"  At {args.fps:g} frames a second: up to {longest} chips in a lane{cap}"
    if args.chips:
        fps = (chain if args.chips > 1 else alone).frame_hz(args.chips)
        yield f"  {args.chips} in a lane: up to {fps:,.1f} frames a second"


def run(args: argparse.Namespace) -> int:
    chip = Chip(args.chip, args.vdd)
    ma, current = _current(chip, args)
    over = [f"the current is above {chip.highest_ma:g} mA"] if (ma or 0) > chip.highest_ma else []
    sections = [current, [*_heat(chip, args, ma, over)]]
    sections.append([*_speed(chip, _timing(chip, args, over), args)])
    print(f"{chip.name} at {chip.vdd:g} V", *("\n".join(each) for each in sections), sep="\n\n")
    for reason in over:
        print(f"Over the limit: {reason}.")
    return 1 if over else 0
