"""Runs a driver against the simulator, draws the LEDs, and finds a broken one."""

from mbi_drivers import MBI5030, connect
from mbi_drivers.sim import Bench


def draw(light: list[float]) -> str:
    return "".join(" ░▒▓█"[round(4 * level)] * 2 for level in light)


def main() -> None:
    bench = Bench()
    chain = bench.add_chain("MBI5030", chips=2, rext=700)
    leds = MBI5030(connect(**chain.bus_pins), chips=2, gclk=chain.gclk, rext=700)
    leds[:] = [leds.max_value * (n + 8) // 39 for n in range(len(leds))]
    leds.show()
    print(f"Two simulated MBI5030:  |{draw(chain.light())}|")
    chain.inject("open", 17)
    print(f"With one LED broken:    |{draw(chain.light())}|")
    print("open_channels() returns", leds.open_channels())
    bench.assert_clean()


if __name__ == "__main__":
    main()
