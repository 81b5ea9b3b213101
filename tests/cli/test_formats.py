"""Other instruments' files, and numbers in every spelling."""

import argparse
import base64
import io
import json
import zipfile

import pytest

from mbi_drivers.cli.common import CliError, options
from mbi_drivers.cli.decode.captures import open_capture
from mbi_drivers.cli.decode.captures.csv_header import stated_rate

NAMES = ["SDI", "CLK", "LE", "OE"]
CHANNELS = ["CH1", "CH2", "CH3", "CH4"]
STATES = [8, 8, 9, 11, 9, 9, 8, 10, 10, 8, 12, 8, 0, 0, 0, 8]  # one each microsecond
CHANGES = [(1000 * n, state) for n, state in enumerate(STATES) if STATES[n - 1 : n] != [state]]
PLANES = [[state >> k & 1 for state in STATES] for k in range(4)]


def rows(time, levels=("0", "1"), delimiter=","):
    cells = (delimiter.join(levels[state >> k & 1] for k in range(4)) for state in STATES)
    return "".join(f"{time(n)}{each}\n" for n, each in enumerate(cells))


def volts(time):
    # Both levels are noisy, and neither is 0 or 1.
    return rows(time, ("-4.00e-02", "3.28e+00")).replace("3.28e+00,-4.00e-02", "2.1,1.2")


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def dsl(without=None):
    probes = dict(zip((0, 1, 5, 12), NAMES, strict=True))
    header = "total samples = 16\nsamplerate = 1 MHz\n"
    members = {"header": header + "".join(f"probe{k} = {name}\n" for k, name in probes.items())}
    for probe, plane in zip(probes, PLANES, strict=True):
        for block in (0, 1):
            byte = sum(level << n for n, level in enumerate(plane[8 * block :][:8]))
            members[f"L-{probe}/{block}"] = bytes([byte])
    members.pop(without, None)
    return zipped(members)


def lac(encode, packed=None):
    channels = [
        {"ChannelName": a, "Samples": encode(b)} for a, b in zip(NAMES, PLANES, strict=True)
    ]
    settings = {"Frequency": 1_000_000, "CaptureChannels": channels}
    return json.dumps({"Settings": settings, "Samples": packed})


def combined(radix, spec):
    body = "".join(f"{n / 1e6:.9f}, {state:{spec}}\n" for n, state in enumerate(STATES))
    return f"Time[s], Data[{radix}]\n{body}"


def read(content, path, rate=None):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with path.open("rb") as file, open_capture(file, rate) as capture:
        batches = capture.batches(range(4), 0)
        return capture, [pair for batch in batches for pair in zip(*batch, strict=True)]


HEAD = "Time [s],SDI,CLK,LE,OE\n"
PLAIN = HEAD + rows(lambda n: f"{n}e-6,")
SCANA = "Times;CH1 SDI;CH2 CLK;CH3 LE;CH4 OE\n"
BITS = ["D0", "D1", "D2", "D3"]
RIGOL = "CH1,CH2,CH3,CH4,Start,Increment,\n", "Volt,Volt,Volt,Volt,-1e-3,1e-06\n"
MSO = "CH1(V),CH2(V),CH3(V),CH4(V),t0 = 0s, tInc = 1e-06s,\n"
SIGLENT = "Record Length,Analog:16\nSource,CH1,CH2,CH3,CH4\nSecond,Volt,Volt,Volt,Volt\n"
FORMS = {
    "dates": (HEAD + rows(lambda n: f"2024-05-06T23:59:59.{n:06}000+02:00,"), NAMES),
    "units": (SCANA + rows(lambda n: f"0.{n:03} 000 ms;", delimiter=";"), NAMES),
    "hex": (combined("Hex", "X"), BITS),
    "decimal": (combined("Dec", "d"), BITS),
    "binary": (combined("Bin", "08b"), BITS),
    "rigol": ("".join(RIGOL) + volts(lambda n: ""), CHANNELS),
    "rigol, counted": (f"X,{RIGOL[0]}Sequence,{RIGOL[1]}" + volts("{},".format), CHANNELS),
    "rigol, tInc": (MSO + volts(lambda n: ""), CHANNELS),
    "rigol, tInc and times": ("Time(s)," + MSO + volts("{}e-6,".format), CHANNELS),
    "siglent": (SIGLENT + volts("{}e-6,".format), CHANNELS),
    "siglent, remarks": (
        (SIGLENT + volts("{}e-6,".format)).replace("\n", ",ok\n"),
        CHANNELS,
    ),
    "hex, time last": (
        "Data[Hex],Time[s],Remarks\n" + "".join(f"{s:X},{t}e-9,\n" for t, s in CHANGES),
        BITS,
    ),
    "dsl": (dsl(), NAMES),
    "lac": (lac(lambda plane: base64.b64encode(bytes(plane)).decode()), NAMES),
    "lac, lists": (lac(list).encode("utf-8-sig"), NAMES),
    "lac, packed": (lac(lambda plane: None, STATES), NAMES),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_changes(form, tmp_path):
    content, names = FORMS[form]
    capture, changes = read(content, tmp_path / "capture")
    assert (capture.names[:4], changes) == (names, CHANGES)
    assert not any("rate" in note for note in capture.notes)


def test_a_slow_noisy_edge_counts_once_and_a_small_swing_is_noted(tmp_path):
    ramp = (0.1, 1.7, 1.6, 2.1, 1.9, 1.5, 3.3, 1.4, 1.2)
    body = "".join(f"{n}e-6,{v},{v / 10},0.1,0.1\n" for n, v in enumerate(ramp))
    capture, changes = read(SIGLENT + body, tmp_path / "capture")
    assert changes == [(0, 0), (3000, 1), (8000, 0)]
    assert [note[:9] for note in capture.notes[1:]] == ["CH2 moves"]


@pytest.mark.parametrize(
    ("stated", "given", "is_wrong"),
    [("1e+06Hz", None, False), ("8 Hz", None, True), ("1 GHz", None, True), ("", 1e3, True)],
)
def test_a_rate_that_contradicts_the_times_is_reported(stated, given, is_wrong, tmp_path):
    capture, _ = read(f"#Sample rate: {stated}\n{PLAIN}", tmp_path / "capture", given)
    assert capture.sample_ns == pytest.approx(1e9 / given if given else 1000)
    assert any("1000 ns apart" in note for note in capture.notes) == is_wrong


@pytest.mark.parametrize(
    "rate", [": 1e+08Hz", ",100000000.0", " (MHz): 100", ": 100 MSa/s", ": 100,000,000 Hz", " 0,1G"]
)
def test_stated_rates(rate):
    assert stated_rate([f"Sample rate{rate}"]) == pytest.approx(1e8)


REFUSED = {
    "a.sal": (zipped({"meta.json": "{}", "digital-0.bin": ""}), "Logic 2 session.*CSV"),
    "a.bin": (b"<SALEAE>\0\0\0\0", "Logic 2 binary export"),
    "a.logicdata": (b"\x7f\1\0\2" * 9, "Logic 1 session"),
    "a.xlsx": (zipped({"[Content_Types].xml": ""}), "spreadsheet"),
    "a.dsl": (dsl(without="L-5/1"), "'L-5/1' are missing"),
    "a.lac": (lac(list)[:-30], "cut short"),
    "a.json": ('{"a": 1}', "no .lac"),
    "last.csv": (HEAD + "0.0,0,0,0,\n0.1,1,0,0,\n", "'OE' is empty"),
    "middle.csv": (HEAD + "0.0,0,,0,1\n0.1,1,,0,1\n", "'CLK' is empty"),
    "error.csv": (PLAIN.replace("\n3e-6", "\n#REF!"), "line 5.*#REF!"),
    "gap.csv": (SIGLENT + "0.0,3.3,,0.1,0.1\n", "'CH2' is empty"),
    "scope.csv": (FORMS["siglent"][0][:-15], "line 19.*cut short"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_not_read_is_named(name, tmp_path):
    content, message = REFUSED[name]
    with pytest.raises(CliError, match=message):
        read(content, tmp_path / name)


@pytest.mark.parametrize(
    ("kind", "value", "right", "wrong"),
    [
        (options.milliamps, 20, "20|20mA|20 ma|0.02A|2e1|20000µA", "20V|mA|nan"),
        (options.ohms, 4700, "4k7|4.7K|4,7k|4700R|4.7 kΩ|4700 ohms|4_700", "4,700|4k7k|-1|4mA"),
        (options.hertz, 24e6, "24M|24mhz|2.4e+07Hz|24 MS/s|24,000,000", "24ms|0|inf"),
        (options.seconds, 0.05, "50ms|0,05|50000us|.05 sec", "50Hz"),
        (options.volts, 3.3, "3V3|3.3V|3,3|3300mV", "12V"),
        (options.celsius, -10, "-10|−10°C|-10 C", "50F|nan"),
        (options.positive, 0.5, "0.5|50%", "%"),
        (options.count, 1000, "1000|1k|1e3", "1.5|0"),
    ],
)
def test_options_take_any_usual_spelling(kind, value, right, wrong):
    for text in right.split("|"):
        assert kind(text) == pytest.approx(value), text
    for text in wrong.split("|"):
        with pytest.raises(argparse.ArgumentTypeError):
            kind(text)
