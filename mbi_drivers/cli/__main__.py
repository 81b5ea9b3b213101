"""python -m mbi_drivers.cli: the same as `mbi`."""

import sys

from .main import main

sys.exit(main())
