# What the package loads lazily, spelled out for type checkers and editors.
from .chips.mbi5030 import MBI5030 as MBI5030
from .chips.mbi5037 import MBI5037 as MBI5037
from .chips.mbi5169 import MBI5169 as MBI5169
from .chips.mbi5252 import MBI5252 as MBI5252
from .chips.mbi5324 import MBI5324 as MBI5324
from .scan.rows import OneHotRows as OneHotRows
from .scan.rows import ShiftRows as ShiftRows
from .transports import connect as connect
from .transports.bitbang import BitBangTransport as BitBangTransport
from .transports.pio import PIOTransport as PIOTransport
from .transports.readback import count_chips as count_chips
from .transports.spi import SPITransport as SPITransport
