"""What the vendors' headers say about each MCU. Nothing here comes from mbi_drivers."""

from typing import NamedTuple


class Esp32(NamedTuple):
    """From ESP-IDF 5.2.2, components/soc/<target>/include/soc/."""

    name: str  # MICROPY_HW_MCU_NAME of MicroPython's generic board
    gpio_base: int  # reg_base.h: DR_REG_GPIO_BASE
    selectors: int  # gpio_reg.h: GPIO_FUNC0_OUT_SEL_CFG_REG
    plain: int  # gpio_sig_map.h: SIG_GPIO_OUT_IDX
    # gpio_sig_map.h: HSPICLK, HSPID, VSPICLK and VSPID_OUT_IDX on the first ESP32; FSPICLK, FSPID,
    # SPI3_CLK and SPI3_D_OUT_IDX on the others
    spi_signals: dict
    pins: int  # soc_caps.h: SOC_GPIO_PIN_COUNT
    missing: tuple  # soc_caps.h: SOC_GPIO_VALID_GPIO_MASK
    inputs_only: tuple  # soc_caps.h: SOC_GPIO_VALID_OUTPUT_GPIO_MASK
    mux_base: int  # reg_base.h: DR_REG_IO_MUX_BASE
    mux_plain: int  # io_mux_reg.h: PIN_FUNC_GPIO
    mux_spi: int  # spi_pins.h: SPI2_FUNC_NUM, and SPI3_FUNC_NUM where there is one
    direct: dict  # spi_pins.h: SPI2 and SPI3_IOMUX_PIN_NUM_CLK and _MOSI
    mux_offsets: dict  # io_mux_reg.h: IO_MUX_GPIOn_REG of SPI2's two
    apb_hz: int = 80_000_000  # soc.h: APB_CLK_FREQ


# gpio_reg.h: GPIO_OUT_W1TS_REG, GPIO_OUT_W1TC_REG, GPIO_OUT1_W1TS_REG, GPIO_OUT1_W1TC_REG
ESP32_SET_CLEAR = ((0x08, 0x0C), (0x14, 0x18))
MCU_SEL_S = 12  # io_mux_reg.h

# fmt: off
ESP32S = {
    "esp32": Esp32(
        "ESP32", 0x3FF44000, 0x530, 256, {1: (8, 10), 2: (63, 65)},
        40, (24, 28, 29, 30, 31), (34, 35, 36, 37, 38, 39),
        0x3FF49000, 2, 1, {1: (14, 13), 2: (18, 23)}, {14: 0x30, 13: 0x38},
    ),
    "s2": Esp32(
        "ESP32-S2", 0x3F404000, 0x554, 256, {1: (108, 110), 2: (72, 74)},
        47, (22, 23, 24, 25), (46,),
        0x3F409000, 1, 4, {1: (12, 11)}, {12: 0x34, 11: 0x30},
    ),
    "s3": Esp32(
        "ESP32-S3", 0x60004000, 0x554, 256, {1: (101, 103), 2: (66, 68)},
        49, (22, 23, 24, 25), (),
        0x60009000, 1, 4, {1: (12, 11)}, {12: 0x34, 11: 0x30},
    ),
    "c3": Esp32(
        "ESP32-C3", 0x60004000, 0x554, 128, {1: (63, 65)},
        22, (), (),
        0x60009000, 1, 2, {1: (6, 7)}, {6: 0x1C, 7: 0x20},
    ),
    "c6": Esp32(
        "ESP32-C6", 0x60091000, 0x554, 128, {1: (63, 65)},
        31, (), (),
        0x60090000, 1, 2, {1: (6, 7)}, {6: 0x1C, 7: 0x20}, 40_000_000,
    ),
}
# fmt: on

# Every MICROPY_HW_MCU_NAME in ports/esp32/boards from 1.22 to 1.29, by board.json's "mcu".
ESP32_NAMES = {
    "esp32": ("ESP32", "ESP32-PICO-D4", "ESP32-PICO-V3-02", "ESP32-D2WD", "ESP32-UNICORE"),
    "s2": ("ESP32S2", "ESP32-S2", "ESP32-S2FN4R2"),
    "s3": ("ESP32S3", "ESP32-S3", "ESP32-S3-FN8", "ESP32-S3-PICO-1-N8R2"),
    "c3": ("ESP32C3", "ESP32-C3", "ESP32-C3FH4"),
    "c6": ("ESP32C6", "ESP32-C6"),
}
OTHER_ESP32_NAMES = ("ESP32C2", "ESP32-C2", "ESP32-C5", "ESP32-H2", "ESP32-P4")
