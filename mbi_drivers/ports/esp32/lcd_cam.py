"""The ESP32-S3's LCD_CAM and GDMA, as a `Stream`. The names are those of ESP-IDF's headers."""

from time import sleep_us  # type: ignore[attr-defined]

from machine import mem32

from ..._guards import const
from .. import SLEEP_SHORT_US

# Addresses of over 30 bits are objects: those that descriptor() and stop() use are made early.
_SYSTEM_PERIP_CLK_EN1_REG = 0x600C001C
_SYSTEM_PERIP_RST_EN1_REG = 0x600C0024
_SYSTEM_DMA = const(1 << 6)  # CLK_EN in one, and RST in the other
_SYSTEM_LCD_CAM = const(1 << 8)

_LCD_CLOCK_REG = 0x60041000
_LCD_CLKCNT_N = const(1)  # PCLK's divider less 1. Never 0, even where EQU_SYSCLK bypasses it
_LCD_CLK_EQU_SYSCLK = const(1 << 6)
_LCD_CLKM_DIV_NUM_S = const(9)
_LCD_CLKM_DIV_A_S = const(23)
_LCD_CLK_SEL_S = const(29)
_PLL_F160M = const(3)
_PLL_HZ = const(160_000_000)
_LCD_USER_REG = 0x60041014
_LCD_ALWAYS_OUT_EN = const(1 << 13)
_LCD_UPDATE = const(1 << 20)
_LCD_2BYTE_EN = const(1 << 23)
_LCD_DOUT = const(1 << 24)
_LCD_DUMMY = const(1 << 25)
_LCD_START = const(1 << 27)
_LCD_RESET = const(1 << 28)
_LCD_DUMMY_CYCLELEN_2 = const(1 << 29)
_LCD_MISC_REG = 0x60041018
_LCD_BK_EN = const(1 << 26)
_LCD_AFIFO_RESET = const(1 << 27)

_DR_REG_GDMA_BASE = 0x6003F000
_GDMA_MISC_CONF = const(0x3C8)
_GDMA_CLK_EN = const(1 << 4)
_CHANNELS = const(5)
_CHANNEL_BYTES = const(0xC0)
_GDMA_IN_PERI_SEL = const(0x48)
_GDMA_OUT_CONF0 = const(0x60)
_GDMA_OUT_RST = const(1 << 0)
_GDMA_OUTDSCR_BURST_EN = const(1 << 4)
_GDMA_OUT_DATA_BURST_EN = const(1 << 5)
_GDMA_OUT_CONF1 = const(0x64)
_GDMA_OUT_LINK = const(0x80)
_GDMA_OUTLINK_ADDR = const(0xFFFFF)
_GDMA_OUTLINK_STOP = const(1 << 20)
_GDMA_OUTLINK_START = const(1 << 21)
_GDMA_OUT_DSCR = const(0x90)
_GDMA_OUT_PERI_SEL = const(0xA8)
_PERI_LCD_CAM = const(5)
_PERI_NONE = const(0x3F)

_FILL_US = const(10)  # for the first samples to reach the FIFO
_AES_CBC = const(2)
_AES_BYTES = const(4096)  # ESP-IDF 6 does without DMA for short data


def _keep_gdma() -> None:
    """ESP-IDF resets GDMA for its first user, as when Wi-Fi joins, and stops it after its last.

    It cannot know of our channel. But once AES has been used, that stays a user for good.
    """
    try:
        data = bytearray(_AES_BYTES)
        __import__("cryptolib").aes(bytes(16), _AES_CBC, bytes(16)).encrypt(data, data)
    except (ImportError, MemoryError) as error:
        raise OSError("only cryptolib can keep Wi-Fi from resetting GDMA, and it gave %r" % error)


def _free_channel() -> int:
    """Its base. ESP-IDF hands channels out from 0 up."""
    bases = [_DR_REG_GDMA_BASE + channel * _CHANNEL_BYTES for channel in range(_CHANNELS)]
    # Its clock tells nothing: that stays on through machine.reset().
    for selector in (_GDMA_OUT_PERI_SEL, _GDMA_IN_PERI_SEL):
        if any(mem32[base + selector] & _PERI_NONE == _PERI_LCD_CAM for base in bases):
            raise OSError("LCD_CAM is in use")
    for base in reversed(bases):
        if mem32[base + _GDMA_OUT_PERI_SEL] & _PERI_NONE == _PERI_NONE:
            return base
    raise OSError("no GDMA channel answers as free")


class Stream:
    NAME = "LCD_CAM"
    SIGNAL = 133  # LCD_DATA_OUT0_IDX
    CLOCK = 154  # LCD_PCLK_IDX, which is low in the first half of a sample
    RAM = (0x3FC88000, 0x3FD00000)  # SOC_DMA_LOW and SOC_DMA_HIGH
    NO_PSRAM = "ESP32_GENERIC_S3 if that is octal; if it is quad, try the SPIRAM_OCT variant"
    FIRST_SHIFT = 0

    _is_ours = False

    def __init__(self, is_clocked: bool) -> None:
        """PCLK is made by halving, as ESP-IDF prefers: its halves are then equal."""
        self.SOURCE_HZ = _PLL_HZ >> is_clocked
        self._prescaler = _LCD_CLKCNT_N | (0 if is_clocked else _LCD_CLK_EQU_SYSCLK)
        _keep_gdma()

    def start(self, descriptor: int, divider: int) -> None:
        self.stop()
        clocks, resets = _SYSTEM_PERIP_CLK_EN1_REG, _SYSTEM_PERIP_RST_EN1_REG
        mem32[clocks] |= _SYSTEM_DMA
        mem32[resets] &= ~_SYSTEM_DMA  # never pulsed: others have channels
        mem32[_DR_REG_GDMA_BASE + _GDMA_MISC_CONF] |= _GDMA_CLK_EN
        base = _free_channel()
        self._link, self._dscr = base + _GDMA_OUT_LINK, base + _GDMA_OUT_DSCR
        self._peri_sel, self._is_ours = base + _GDMA_OUT_PERI_SEL, True
        mem32[clocks] |= _SYSTEM_LCD_CAM
        mem32[resets] |= _SYSTEM_LCD_CAM
        mem32[resets] &= ~_SYSTEM_LCD_CAM
        mem32[_LCD_CLOCK_REG] = (
            _PLL_F160M << _LCD_CLK_SEL_S
            | 1 << _LCD_CLKM_DIV_A_S
            | divider << _LCD_CLKM_DIV_NUM_S
            | self._prescaler
        )
        mem32[_LCD_USER_REG] = _LCD_RESET
        user = _LCD_ALWAYS_OUT_EN | _LCD_2BYTE_EN | _LCD_DOUT | _LCD_DUMMY | _LCD_DUMMY_CYCLELEN_2
        mem32[_LCD_MISC_REG] |= _LCD_BK_EN
        mem32[_LCD_USER_REG] = user | _LCD_UPDATE
        mem32[_LCD_MISC_REG] |= _LCD_AFIFO_RESET
        mem32[base + _GDMA_OUT_CONF0] = _GDMA_OUT_RST
        mem32[base + _GDMA_OUT_CONF0] = _GDMA_OUTDSCR_BURST_EN | _GDMA_OUT_DATA_BURST_EN
        mem32[base + _GDMA_OUT_CONF1] = 0  # no check of a descriptor's owner
        mem32[self._peri_sel] = _PERI_LCD_CAM
        mem32[self._link] = _GDMA_OUTLINK_START | descriptor & _GDMA_OUTLINK_ADDR
        sleep_us(_FILL_US + SLEEP_SHORT_US)
        mem32[_LCD_USER_REG] = user | _LCD_START

    def descriptor(self) -> int:
        return int(mem32[self._dscr])

    def stop(self) -> None:
        if self._is_ours:
            mem32[_LCD_USER_REG] = _LCD_UPDATE
            mem32[self._link] = _GDMA_OUTLINK_STOP
            mem32[self._peri_sel] = _PERI_NONE
            mem32[_SYSTEM_PERIP_RST_EN1_REG] |= _SYSTEM_LCD_CAM
            self._is_ours = False
