"""The first ESP32's I2S1 in LCD mode, as a `Stream`. The names are those of ESP-IDF's headers."""

from machine import mem32

from ..._guards import const

_DPORT_PERIP_CLK_EN_REG = const(0x3FF000C0)
_DPORT_PERIP_RST_EN_REG = const(0x3FF000C4)
_DPORT_I2S1 = const(1 << 21)  # CLK_EN in one, and RST in the other

_I2S_CONF_REG = const(0x3FF6D008)
_I2S_TX_RESET = const(1 << 0)
_I2S_TX_FIFO_RESET = const(1 << 2)
_I2S_TX_START = const(1 << 4)
_I2S_TIMING_REG = const(0x3FF6D01C)
_I2S_FIFO_CONF_REG = const(0x3FF6D020)
_I2S_TX_DATA_NUM_S = const(6)
_I2S_DSCR_EN = const(1 << 12)
_I2S_TX_FIFO_MOD_16_BIT_SINGLE = const(1 << 13)
_I2S_TX_FIFO_MOD_FORCE_EN = const(1 << 19)
_I2S_CONF_CHAN_REG = const(0x3FF6D02C)
_I2S_TX_CHAN_MOD_MONO = const(1)
_I2S_OUT_LINK_REG = const(0x3FF6D030)
_I2S_OUTLINK_ADDR = const(0xFFFFF)
_I2S_OUTLINK_STOP = const(1 << 28)
_I2S_OUTLINK_START = const(1 << 29)
_I2S_OUTLINK_DSCR_REG = const(0x3FF6D054)
_I2S_LC_CONF_REG = const(0x3FF6D060)
_I2S_OUT_RST = const(1 << 1)
_I2S_AHBM_FIFO_RST = const(1 << 2)
_I2S_AHBM_RST = const(1 << 3)
_I2S_OUTDSCR_BURST_EN = const(1 << 9)
_I2S_OUT_DATA_BURST_EN = const(1 << 11)
_I2S_CONF1_REG = const(0x3FF6D0A0)
_I2S_TX_PCM_BYPASS = const(1 << 3)
_I2S_CONF2_REG = const(0x3FF6D0A8)
_I2S_LCD_EN = const(1 << 5)
_I2S_CLKM_CONF_REG = const(0x3FF6D0AC)
_I2S_CLKM_DIV_A_S = const(14)
_I2S_SAMPLE_RATE_CONF_REG = const(0x3FF6D0B0)
_I2S_TX_BITS_MOD_S = const(12)

_TX_BCK_DIV_NUM = const(2)
_HALF_THE_FIFO = const(32)
_READS_ALIKE = const(3)


def _dport(address: int) -> int:
    """Before revision 2, a read is wrong if the other core reads a peripheral at that instant."""
    value = alike = too_wide = 0
    while alike < _READS_ALIKE:
        try:
            last, value = value, mem32[address]
            alike = alike + 1 if value == last else 1
        except MemoryError:
            too_wide += 1  # for a soft reset, which has no heap. A wrong value may be
            if too_wide > _READS_ALIKE:
                raise
    return value


class Stream:
    NAME = "I2S1"
    SOURCE_HZ = 40_000_000  # PLL_D2_CLK / TX_BCK_DIV_NUM, and a sample takes two of those
    SIGNAL = 174  # I2S1O_DATA_OUT8_IDX, where 16-bit samples begin
    CLOCK = 26 | 1 << 9  # I2S1O_WS_OUT_IDX, inverted as ESP-IDF has it for an i80 bus's WR
    RAM = (0x3FFAE000, 0x40000000)  # SOC_DMA_LOW and SOC_DMA_HIGH
    NO_PSRAM = "ESP32_GENERIC, not its SPIRAM variant"
    FIRST_SHIFT = 16  # a word's upper half leaves first

    _is_ours = False

    def start(self, descriptor: int, divider: int) -> None:
        self.stop()
        clocks, resets = _DPORT_PERIP_CLK_EN_REG, _DPORT_PERIP_RST_EN_REG
        if _dport(clocks) & ~_dport(resets) & _DPORT_I2S1:
            raise OSError("I2S1 is in use")
        self._is_ours = True
        mem32[clocks] = _dport(clocks) | _DPORT_I2S1
        mem32[resets] = _dport(resets) | _DPORT_I2S1
        mem32[resets] = _dport(resets) & ~_DPORT_I2S1
        mem32[_I2S_CLKM_CONF_REG] = 1 << _I2S_CLKM_DIV_A_S | divider
        mem32[_I2S_SAMPLE_RATE_CONF_REG] = 16 << _I2S_TX_BITS_MOD_S | _TX_BCK_DIV_NUM
        mem32[_I2S_CONF2_REG] = _I2S_LCD_EN
        mem32[_I2S_FIFO_CONF_REG] = (
            _I2S_TX_FIFO_MOD_FORCE_EN
            | _I2S_TX_FIFO_MOD_16_BIT_SINGLE
            | _I2S_DSCR_EN
            | _HALF_THE_FIFO << _I2S_TX_DATA_NUM_S
        )
        mem32[_I2S_CONF_CHAN_REG] = _I2S_TX_CHAN_MOD_MONO
        mem32[_I2S_CONF1_REG] = _I2S_TX_PCM_BYPASS
        mem32[_I2S_TIMING_REG] = 0
        mem32[_I2S_LC_CONF_REG] = _I2S_OUT_RST | _I2S_AHBM_FIFO_RST | _I2S_AHBM_RST
        mem32[_I2S_LC_CONF_REG] = _I2S_OUT_DATA_BURST_EN | _I2S_OUTDSCR_BURST_EN
        mem32[_I2S_CONF_REG] = _I2S_TX_RESET | _I2S_TX_FIFO_RESET
        mem32[_I2S_CONF_REG] = 0
        mem32[_I2S_OUT_LINK_REG] = _I2S_OUTLINK_START | descriptor & _I2S_OUTLINK_ADDR
        mem32[_I2S_CONF_REG] = _I2S_TX_START

    def descriptor(self) -> int:
        return int(mem32[_I2S_OUTLINK_DSCR_REG])

    def stop(self) -> None:
        if self._is_ours:
            mem32[_I2S_OUT_LINK_REG] = _I2S_OUTLINK_STOP
            mem32[_I2S_CONF_REG] = 0
            # Held in reset, it counts as free. The clock's register is too wide to read heapless.
            mem32[_DPORT_PERIP_RST_EN_REG] = _dport(_DPORT_PERIP_RST_EN_REG) | _DPORT_I2S1
            self._is_ours = False
