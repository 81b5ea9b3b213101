# What the package loads lazily, spelled out for type checkers and editors.
# ruff: noqa: I001
from .chips.common.strip import Strip as Strip
from .chips.signs import Greys as Greys
from .chips.signs import Multiplexed as Multiplexed
from .diagnosis.commands import find_commands as find_commands
from .diagnosis.probing import probe as probe
from .diagnosis.selftest import self_test as self_test
from .panels import DMG1083 as DMG1083
from .panels import HUB75 as HUB75
from .panels import Hacklab88 as Hacklab88
from .panels import Panel as Panel
from .panels.guide import find_panel as find_panel
from .scan.row_drivers import OneHotRows as OneHotRows
from .scan.row_drivers import ShiftRows as ShiftRows
from .transports.bitbang import BitBangTransport as BitBangTransport
from .transports.choose import connect as connect
from .transports.pio import PIOTransport as PIOTransport
from .transports.readback import count_chips as count_chips
from .transports.spi import SPITransport as SPITransport

# fmt: off
# The chips. `make manifest` writes these.
from .chips.common.onoff import OnOffDriver as _OnOffDriver
from .chips.icn2053 import FM6353 as FM6353
from .chips.icn2053 import ICN2053 as ICN2053
from .chips.icn2053 import ICND2153 as ICND2153
from .chips.mbi5026 import MBI5026 as MBI5026
from .chips.mbi5030 import MBI5030 as MBI5030
from .chips.mbi5034 import MBI5034 as MBI5034
from .chips.mbi5037 import MBI5037 as MBI5037
from .chips.mbi5039 import MBI5039 as MBI5039
from .chips.mbi5042 import MBI5042 as MBI5042
from .chips.mbi5043 import MBI5043 as MBI5043
from .chips.mbi5124 import MBI5124 as MBI5124
from .chips.mbi5151 import MBI5151 as MBI5151
from .chips.mbi5152 import MBI5152 as MBI5152
from .chips.mbi5153 import MBI5153 as MBI5153
from .chips.mbi5168 import MBI5168 as MBI5168
from .chips.mbi5169 import MBI5169 as MBI5169
from .chips.mbi5252 import MBI5252 as MBI5252
from .chips.mbi5324 import MBI5324 as MBI5324

class MBI5020(_OnOffDriver): ...

class MBI5023(_OnOffDriver): ...

class MBI5024(_OnOffDriver): ...

class MBI5035B(_OnOffDriver): ...

class MBI5120(_OnOffDriver): ...
# End of the chips.
