"""A user's project: board files, and tests of them."""

import re
from textwrap import dedent

from .package import ROOT


def sample_files():
    """The `py` blocks of docs/simulator.md. Unlike `python` blocks, they do not run alone."""
    page = (ROOT / "docs/simulator.md").read_text(encoding="utf-8")
    return {name: block for block, name in re.findall(r"```py\n(# (\S+)\n.*?)```", page, re.DOTALL)}


def write(folder, files):
    for name, source in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(dedent(source), encoding="utf-8")
