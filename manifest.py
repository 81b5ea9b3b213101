"""Freezes mbi_drivers into MicroPython firmware, where its code stays in flash.

In your board's manifest, write include("path/to/manifest.py"). Add thumb=False unless it is ARM.
"""
# ruff: noqa: F821 (MicroPython's build supplies `options` and `package`)

import json

options.defaults(thumb=True)
with open("package.json", encoding="utf-8") as listing:
    files = [path.partition("/")[2] for path, _ in json.load(listing)["urls"]]
if not options.thumb:
    files = [name for name in files if not name.endswith("_thumb.py")]
package("mbi_drivers", files=files)
