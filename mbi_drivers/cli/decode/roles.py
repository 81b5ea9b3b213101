"""Finds which of a capture's wires is which pin."""

import re
from collections.abc import Iterable, Mapping, Sequence

from ...sim import BinaryRows, OneHotRows, ShiftRows
from ...sim.rows import Rows
from ...sim.spec import Spec
from ..common import CliError
from .captures.capture import require_three

# By the level that lights the LEDs: a wire for each colour group, then one that they share.
OE_ROLES = (("OEA", "OEB", "OEC", "OE"), ("OEHA", "OEHB", "OEHC", "OEH"))
# The earlier name wins. R1 is a panel's first lane, and its connector carries GCLK on OE.
_OE = "OE NOE OEN OEB OEBAR BLANK OESWED OEED OEED2 OESW OEPIN OUTPUTENABLE"
_ALIASES = {
    "SDI": "SDI SIN DIN DI MOSI COPI SER DATA DAT SDA SDI0 R1 R0 DR1 "
    "DS SI SERIN SDIN SDATA DATAIN DATAPIN",
    "CLK": "CLK DCLK SCLK SCK CLOCK SRCLK SCL CK DCK "
    "SRCK SHCP SHCLK SFTCLK SHIFTCLK SHIFTCLOCK CLKPIN CLOCKPIN",
    "LE": "LE LAT LATCH STB STROBE XLAT RCLK LOAD LEMOD "
    "RCK STCP STCLK LCK LCLK LATCHCLK LATCHCLOCK LATCHENABLE LEED1 LT LD STR STRB LATCHPIN "
    "CS NCS SS NSS",
    "GCLK": "GCLK GSCLK GCK GSCK PWCLK PWMCLK OE",
    "OE": _OE,
    **{f"OE{group}": f"OE{group} NOE{group}" for group in "ABC"},
    **{role: role for role in OE_ROLES[1]},
    **{f"A{n}": f"A{n} ADDR{n} ADDRESS{n} {x} ADDR{x} ROW{x}" for n, x in enumerate("ABCDE")},
    **{f"ROW{n}": f"ROW{n} LINE{n}" for n in range(32)},
    **{f"ROWH{n}": f"ROWH{n}" for n in range(32)},
    **{f"ROW_{name}": f"ROW{name}" for name in ("CLK", "DATA", "BLANK")},
}
_BUS = ("SDI", "CLK", "LE")
_MOST_RIVALS = 5
_NUMBERED = re.compile(r"(?:D|CH|CHANNEL)?(\d+)")


def _plain(name: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", name.upper())


def parse_map(entries: Iterable[str]) -> dict[str, str]:
    """From "CLK=D3" or "CLK=D3,LE=D4"."""
    mapped = {}
    for entry in (part for each in entries for part in each.split(",")):
        pin, _, wire = entry.partition("=")
        roles = [role for role, names in _ALIASES.items() if _plain(pin) in names.split()]
        if not roles or not wire.strip():
            raise CliError(
                f"--map takes PIN=WIRE, as in CLK=D3, not {entry!r}; "
                "the pins are SDI, CLK, LE, OE, GCLK, A0 to A4 and ROW0 to ROW31, "
                "or OEH and ROWH0 to ROWH31 if those are active high"
            )
        mapped[_plain(pin) if _plain(pin) in roles else roles[0]] = wire.strip()
    return mapped


def _roles_of(spec: Spec) -> list[str]:
    roles = list(_BUS)
    if spec.family in ("grey", "scan"):
        roles.append("GCLK")
    else:
        for names in OE_ROLES:
            roles += names if spec.colour_groups > 1 else names[-1:]
    return roles + [role for role in _ALIASES if spec.family != "grey" and role[0] in "AR"]


def _listing(names: Sequence[str]) -> str:
    shown = ", ".join(repr(name.rpartition(".")[2][:30]) for name in names[:24])
    return (shown or "none") + (" and more" if len(names) > 24 else "")


def _named(wire: str, names: Sequence[str]) -> int:
    """Analysers number their inputs as D3, CH3 or Channel 3; any of those finds the others."""
    own = [_plain(name.rpartition(".")[2]) for name in names]
    number = _NUMBERED.fullmatch(_plain(wire))
    numbered = {prefix + number[1] for prefix in ("", "D", "CH", "CHANNEL")} if number else set()
    for matches in (
        [f".{name}".endswith(f".{wire}") for name in names],
        [f".{name}".upper().endswith(f".{wire}".upper()) for name in names],
        [bool(name) and name == _plain(wire) for name in own],
        [name in numbered for name in own],
    ):
        if any(matches):
            return matches.index(True)
    raise CliError(f"no wire is called {wire!r}; the wires are {_listing(names)}")


def _require_bus(found: Iterable[str], names: Sequence[str]) -> None:
    if missing := [role for role in _BUS if role not in found]:
        example = ",".join(f"{role}=WIRE" for role in missing)
        raise CliError(
            f"found no {' or '.join(missing)} among the wires {_listing(names)}; "
            f"add --map {example}"
        )


def light_role(spec: Spec) -> str:
    """The pin that times the light; "" if each colour has its own, whose names overlap OE's."""
    return "GCLK" if spec.family in ("grey", "scan") else "OE" if spec.colour_groups == 1 else ""


def fitting(
    names: Sequence[str], spec: Spec | None, mapped: Mapping[str, str]
) -> dict[str, list[int]]:
    """The wires that may be SDI, CLK and LE, and GCLK or OE if several may, the best name first."""
    require_three(len(names))
    if spec:
        assign(names, spec, mapped, {})  # its complaints come first
    given = {role: _named(wire, names) for role, wire in mapped.items() if wire.lower() != "none"}
    by_name: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        if index not in given.values():
            by_name.setdefault(_plain(name.rpartition(".")[2]), []).append(index)

    def wires(role: str) -> list[int]:
        if role in mapped:
            return [given[role]] if role in given else []
        groups = [by_name[alias] for alias in _ALIASES[role].split() if alias in by_name]
        # Each name has its turn before any comes again from an inner scope.
        inner = [index for group in groups for index in group[1:]]
        return [*(group[0] for group in groups), *inner][:_MOST_RIVALS]

    found = {role: wires(role) for role in _BUS if wires(role)}
    _require_bus(found, names)
    if not mapped.keys() & {"GCLK", "OE", "OEH"}:
        lights = [light_role(spec)] if spec else ["GCLK", "OE"]
        found |= {role: wires(role) for role in lights if role and wires(role)[1:]}
    return found


def assign(
    names: Sequence[str], spec: Spec, mapped: Mapping[str, str], chosen: Mapping[str, int]
) -> dict[str, int]:
    """Each role's index in `names`. Mapping a role to "none" leaves it out."""
    roles, mapped = _roles_of(spec), dict(mapped)
    if "GCLK" in roles and "OE" in mapped:
        mapped.setdefault("GCLK", mapped.pop("OE"))
    found = dict(chosen)
    for role, wire in mapped.items():
        if role not in roles:
            raise CliError(f"this chip has no use for {role}")
        if wire.lower() != "none":
            if (index := _named(wire, names)) in found.values():
                raise CliError(f"--map gives the wire {wire!r} to two pins")
            found[role] = index
    # Of wires with one name, the first is in a dump's outermost scope.
    free: dict[str, int] = {}
    for index, name in enumerate(names):
        if index not in found.values():
            free.setdefault(_plain(name.rpartition(".")[2]), index)
    for role in roles:
        alias = next((each for each in _ALIASES[role].split() if each in free), None)
        if alias and role not in mapped and role not in chosen:
            found[role] = free.pop(alias)
    _require_bus(found, names)
    for role in OE_ROLES[1 - _oe_active(found, mapped)]:
        found.pop(role, None)
    rows = row_decoder(found)
    used = [role for role in roles if role[0] not in "AR" or (rows and role in rows.names)]
    if unused := [role for role in mapped if role in found and role not in used]:
        raise CliError(f"{unused[0]} is of no use without the row pins before it")
    return {role: found[role] for role in used if role in found}


def _oe_active(found: Mapping[str, int], mapped: Mapping[str, str]) -> int:
    """What --map says wins over the wires' own names, and then active low over active high."""
    given = found.keys() & mapped.keys()
    if all(given.intersection(names) for names in OE_ROLES):
        raise CliError("--map names both OE and OEH: give OE if low lights the LEDs, or else OEH")
    for roles in (given, mapped, found):
        for active, names in enumerate(OE_ROLES):
            if any(name in roles for name in names):
                return active
    return 0


def row_decoder(roles: Iterable[str]) -> Rows | None:
    present = set(roles)

    def run(prefix: str) -> list[str]:
        count = next(n for n in range(33) if f"{prefix}{n}" not in present)
        return [f"{prefix}{n}" for n in range(count)]

    if {"ROW_CLK", "ROW_DATA"} <= present:
        return ShiftRows("ROW_CLK", "ROW_DATA", "ROW_BLANK" if "ROW_BLANK" in present else None)
    if run("A"):
        return BinaryRows(run("A"))
    for active, prefix in enumerate(("ROW", "ROWH")):
        if run(prefix):
            return OneHotRows(run(prefix), active)
    return None
