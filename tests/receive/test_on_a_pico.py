"""A receiver beside a 64 x 64 panel on stock firmware, where the heap and the time are short."""

from rigs.firmware import MICROPYTHON_PICO_W
from rigs.pico import PicoW

from benchmarks import receive
from benchmarks.measure import allocated


def test_ddp_leaves_room_for_tls_and_gets_all_that_is_played():
    MICROPYTHON_PICO_W.skip_if_missing()
    used_kib, largest_piece_kib, lost, idle_bytes = receive.on_a_pico_w(frames=6)
    assert 100 < used_kib <= 148 and largest_piece_kib >= 20
    assert (lost, idle_bytes) == (0, 0)


def test_opc_fills_the_panels_buffer_and_allocates_nothing():
    MICROPYTHON_PICO_W.skip_if_missing()
    with PicoW() as pico:
        pico.run(receive.PANEL + receive.OPC, timeout_ms=60_000)
        assert allocated(pico, "frame()") == 0
        wanted = "[display.rgb(3 * n & 255, 3 * n + 1 & 255, 3 * n + 2 & 255) for n in pixels]"
        pico.run("pixels = (0, 485, 486, 971, 972, 4095)  # the middle ones are where reads end")
        assert pico.eval("[display.pixel(n % 64, n // 64) for n in pixels]") == pico.eval(wanted)
