"""The settings that Multiplexed and Greys leave to their chips' driver."""

from ..._guards import note, noted

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def of_the_chips(name: str) -> "Any":
    def get(sign: "Any") -> object:
        return getattr(sign.driver, name) if sign._given else noted(sign, name)

    def put(sign: "Any", value: object) -> None:
        if sign._given:
            setattr(sign.driver, name, value)
        else:
            note(sign, name, value)

    return property(get, put)
