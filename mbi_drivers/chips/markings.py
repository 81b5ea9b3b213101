"""From what is printed on a chip to its name in the catalogue.

A letter more can mean another protocol, so only a package's letters may follow a known name.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

# Each name, with the others that are driven as it is.
_ALSO = {
    "FM6124": "FM6124C FM6124DJ",
    "DP5125": "DP5125D DP5125E DP5125F DP5125T",
    "FM6126A": "FM6126B",
    "ICN2038S": "RUL6024",
    "MBI5124": "JXI5123",
    "ICN2053": "ICN2058",
    "ICND2153": "FM6356 HX8055",
    "MBI5153": "FM6153 FM6253 RUL6053",
}
# They make their own greys, by protocols that are not here.
_OTHER_PWM_CHIPS = (
    "DP3264 DP3364 DP3364H DP3364S FM6363 FM6363B FM6363C FM6373 FM6565 ICN1065 ICN1065L ICN2055"
    " ICN2065 ICN2153S ICN2163 SM16380 SM16380SC SM16380SH MBI5050 MBI5051 MBI5052 MBI5053 MBI5155"
    " MBI5251 MBI5253 MBI5264 MBI5268 MBI5353"
)
_PACKAGES = "AF AN AP BF BN BP CN CP N P Q"


def _is_package(letters: str) -> bool:
    """Macroblock's start with G or C, as GP, GFN and CNS do."""
    is_macroblocks = letters[:1] in "GC" and letters.isalpha() and 1 < len(letters) < 4
    return not letters or is_macroblocks or letters in _PACKAGES.split()


def _plainly(marking: object) -> str:
    """Chipone writes both ICN and ICND. A revision or a date comes after a dash or a space."""
    text = str(marking).upper().replace("ICND", "ICN").replace("ICN ", "ICN")
    return (text.replace("-", " ").split() + [""])[0]


def _is_one_of(text: str, names: str) -> bool:
    return any(text.startswith(name) and _is_package(text[len(name) :]) for name in names.split())


def name_of(marking: object, names: "Iterable[str]") -> "str | None":
    text = _plainly(marking)
    if _is_one_of(text, _OTHER_PWM_CHIPS):
        raise ValueError(
            "chip %r is not supported: it is a PWM chip whose protocol this package does not have, "
            "and no other chip= will light it" % (marking,)
        )
    for name in names:
        if _is_one_of(text, _plainly(name) + " " + _ALSO.get(name, "")):
            return name
    return None


def not_in_panels(marking: object, is_known: bool) -> ValueError:
    if is_known:
        return ValueError(
            "chip %r is not supported in HUB75: give its driver to Panel" % (marking,)
        )
    return ValueError(
        "chip %r is not supported by name. Check that it is the marking on the 24-pin chips. Most "
        "are plain shift registers: leave out chip=. If the panel then stays dark, try "
        'chip="FM6126A", or let find_panel() try each family' % (marking,)
    )
