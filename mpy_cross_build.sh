#!/bin/sh
# Builds build/TARGET/lib for each kind of board. --help lists the targets.
set -eu
root=$(CDPATH= cd -- "$(dirname -- "$0")" && pwd)

# The checkout goes first on the path: another copy may be installed, or in the working directory.
build='import sys
sys.path.insert(0, sys.argv.pop(1))
from mbi_drivers.cli.builds import main
sys.exit(main())'

for python in "$root/.venv/bin/python" "${PYTHON:-python3}"; do
    if "$python" -c 'import mpy_cross' 2>/dev/null; then
        exec "$python" -c "$build" "$root" "$@"
    fi
done

cat >&2 <<END
mpy-cross is not installed. Run this, then try again:
    python3 -m venv "$root/.venv" && "$root/.venv/bin/pip" install -e "$root"
END
exit 1
