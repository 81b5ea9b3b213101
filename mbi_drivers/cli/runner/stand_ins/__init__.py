"""The modules that a board's firmware provides, acting on a simulator bench."""

from types import ModuleType
from typing import Any


def module(name: str, /, **members: Any) -> ModuleType:
    made = ModuleType(name)
    vars(made).update(members)
    return made
