"""A clock for the wall: large digits, a turning globe and a ticker. It dims at night.

    mpremote cp examples/clock_icon.py : + run examples/clock.py
    mbi run examples/clock.py --board pico_hub75

With Wi-Fi, put in your network's name and password, and it sets its time by NTP. On CircuitPython
that needs the adafruit_ntp library. Without Wi-Fi, `mpremote rtc --set` sets a MicroPython board.
"""

import time

from wiring import display

from mbi_drivers.graphics import fonts, hsv

try:
    import asyncio
except ImportError:  # on CircuitPython it is a library, which the clock can do without
    asyncio = None
try:
    import clock_icon as icon
except ImportError:
    icon = None
    print("For the globe, copy examples/clock_icon.py to the board.")

SSID, PASSWORD = "", ""
UTC_OFFSET_HOURS = 0  # NTP knows neither your zone nor summer time
NIGHT_FROM, NIGHT_UNTIL, NIGHT_SHARE = 22, 7, 0.15
MESSAGE = "Have a good day!"
FRAME_MS, JOIN_SECONDS, RETRY_SECONDS, SET_EVERY_SECONDS = 50, 20, 60, 3600

DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
MONTHS = "January February March April May June July August September October November December"
HOURS, MINUTES = hsv(35, 1, 1), hsv(35, 0.25, 1)
TICKER, FAINT = hsv(195, 0.6, 1), hsv(230, 0.6, 0.35)
WIDTH, HEIGHT, BY_DAY = display.width, display.height, display.brightness

# From the top: the digits, a bar of seconds, and a strip for the icon and the ticker.
STRIP = 12 if HEIGHT >= 24 else 0
ROOM = HEIGHT - STRIP - 2 if STRIP else HEIGHT
BAR = [hsv(50 - 110 * x / WIDTH, 1, 1) for x in range(WIDTH - 2)]
for FONT in (fonts.regular, fonts.small):
    WIDE, HIGH = display.measure("00:00", font=FONT)
    if WIDE <= WIDTH and HIGH <= ROOM:
        break
SCALE = max(1, min(WIDTH // WIDE, ROOM // HIGH))
PAIR = display.measure("00", font=FONT, scale=SCALE)[0]
COLON = SCALE * WIDE - 2 * PAIR if WIDE - 1 <= WIDTH else 0
# A cell ends in a blank column and a blank row, which do not count in centring.
LEFT, TOP = (WIDTH - 2 * PAIR - COLON + SCALE) // 2, (ROOM - SCALE * (HIGH - 1)) // 2


def draw_digits(hour, minute, second):
    parts = (hour, LEFT, HOURS), (minute, LEFT + PAIR + COLON, MINUTES)
    if LEFT < 0:  # there is room for only two digits, so they take turns
        parts = ((minute, 0, MINUTES),) if second & 1 else ((hour, 0, HOURS),)
    for number, x, colour in parts:
        display.text("%02d" % number, x, TOP, colour, font=FONT, scale=SCALE)
    if COLON:
        display.text(":", LEFT + PAIR, TOP, FAINT if second & 1 else HOURS, font=FONT, scale=SCALE)


def draw_strip(news, second, step):
    display.hline(1, ROOM, len(BAR), FAINT)
    for x in range(len(BAR) * (second + 1) // 60):
        display.pixel(1 + x, ROOM, BAR[x])

    y, start = HEIGHT - STRIP, icon.width + 3 if icon else 0
    length = display.measure(news, font=fonts.regular)[0]
    for x in range(start - step % length, WIDTH, length):
        display.text(news, x, y + 2, TICKER, font=fonts.regular)
    if icon:
        frame, ms = 0, step * FRAME_MS % sum(icon.durations)
        while ms >= icon.durations[frame]:
            frame, ms = frame + 1, ms - icon.durations[frame]
        display.fill_rect(0, y, start, STRIP, 0)
        display.image(icon, 1, y, frame=frame)


def frames():
    """Shows a frame for each next()."""
    step, today = 0, None
    while True:
        _, month, day, hour, minute, second, weekday = time.localtime()[:7]
        if today != (month, day, weekday):
            today = month, day, weekday
            date = "%s %d %s" % (DAYS.split()[weekday], day, MONTHS.split()[month - 1])
            news = "%s \xb7 %s \xb7 " % (date, MESSAGE)
        is_night = (hour - NIGHT_FROM) % 24 < (NIGHT_UNTIL - NIGHT_FROM) % 24
        brightness = BY_DAY * NIGHT_SHARE if is_night else BY_DAY
        if display.brightness != brightness:
            display.brightness = brightness
        display.fill(0)
        draw_digits(hour, minute, second)
        if STRIP:
            draw_strip(news, second, step)
        display.show()
        step += 1
        yield


def set_circuitpythons_time():
    import wifi

    wifi.radio.connect(SSID, PASSWORD)
    import adafruit_ntp
    import rtc
    import socketpool

    ntp = adafruit_ntp.NTP(socketpool.SocketPool(wifi.radio), tz_offset=UTC_OFFSET_HOURS)
    rtc.RTC().datetime = ntp.datetime


def set_time():
    """Yields the seconds to wait between its steps, so that the clock goes on meanwhile."""
    try:
        import network
    except ImportError:
        set_circuitpythons_time()
        return
    import machine
    import ntptime

    wlan = network.WLAN(network.STA_IF)
    if not wlan.isconnected():
        wlan.active(True)
        wlan.connect(SSID, PASSWORD)
    for _ in range(JOIN_SECONDS):
        if wlan.isconnected():
            # This waits up to a second. The board files' `background` keeps a panel lit meanwhile.
            now = time.gmtime(ntptime.time() + round(3600 * UTC_OFFSET_HOURS))
            machine.RTC().datetime(now[:3] + (now[6],) + now[3:6] + (0,))
            return
        yield 1
    wlan.disconnect()
    raise OSError("could not join %r: check SSID and PASSWORD in this file" % SSID)


def timekeeping():
    while SSID:
        try:
            yield from set_time()
            yield SET_EVERY_SECONDS
        except ImportError as error:
            print("This board cannot ask for the time by Wi-Fi:", error)
            return
        except (OSError, ArithmeticError, RuntimeError) as error:  # adafruit_ntp's, and ESP32's
            print("The time was not set:", error)
            yield RETRY_SECONDS


async def keep_time():
    for seconds in timekeeping():
        await asyncio.sleep(seconds)


async def animate():
    for _ in frames():
        await asyncio.sleep(FRAME_MS / 1000)


async def main():
    # Where the CPU scans the panel, refresh_task() keeps it lit while the others sleep.
    await asyncio.gather(animate(), keep_time(), display.refresh_task())


def main_without_asyncio():
    waits, due = timekeeping(), 0
    for _ in frames():
        now = time.monotonic_ns()
        if now >= due:
            for seconds in waits:  # CircuitPython's next() takes no default
                due = now + seconds * 10**9
                break
        while time.monotonic_ns() < now + FRAME_MS * 10**6:
            display.refresh()  # a sleep would leave a CPU-scanned panel dark


if asyncio:
    asyncio.run(main())
else:
    main_without_asyncio()
