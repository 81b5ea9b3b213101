"""Timers, the scheduler's queue and PWM are shared with the user's code, on stock firmware."""

import pytest
from rigs.device import DeviceError
from stage import GCLK, LE, OE, on

PICO = [on("pico", "PIOTransport")]


@pytest.mark.parametrize(("runtime", "transport"), PICO)
def test_a_timer_and_the_main_loop_both_show(stage, runtime, transport):
    chain = stage.build("MBI5030", 2)
    frames = []
    chain.on_frame = lambda chain: frames.append(set(chain.values()))
    chain.inject("open", 7)
    stage.run("""
        from machine import Timer
        def tick(_):
            leds.fill(2)
            leds.show()
        timer = Timer(period=2, callback=tick)
        try:
            for _ in range(15):
                leds.fill(1)
                leds.show()
            found = leds.open_channels()
        finally:
            timer.deinit()
    """)
    assert stage.eval("found") == [7]
    assert {1} in frames and {2} in frames and all(len(frame) == 1 for frame in frames)


@pytest.mark.parametrize(("runtime", "transport"), PICO)
def test_a_hard_interrupt_may_show(stage, runtime, transport):
    """DMA's interrupt stands for any that runs with the heap locked."""
    chain = stage.build("MBI5030", 2, baudrate=1_000_000)
    frames = chain.frames
    stage.run("""
        import rp2
        dma, word = rp2.DMA(), bytearray(4)
        dma.irq(lambda _: leds.show(), hard=True)
        dma.config(read=word, write=word, count=1, ctrl=dma.pack_ctrl(irq_quiet=False))
        def interrupted(data, send=leds._send_frame, once=[1]):
            if once:
                dma.active(once.pop())
            send(data)
        leds._send_frame = interrupted
        leds.show()
        dma.close()
    """)
    assert chain.frames == frames + 2


@pytest.mark.parametrize("runtime", [on("unix")])
def test_two_threads_on_micropython(stage, runtime):
    chain = stage.build("MBI5030", 1)
    frames = chain.frames
    stage.run("""
        import _thread
        done = _thread.allocate_lock()
        done.acquire()
        def work():
            for _ in range(10):
                leds.show()
            done.release()
        _thread.start_new_thread(work, ())
        words = [leds.read_config() for _ in range(5)]
        done.acquire()
    """)
    assert (stage.eval("words"), chain.frames) == ([[0x02AC]] * 5, frames + 10)


@pytest.mark.parametrize("runtime", [on("pico")])
def test_background_leaves_the_schedulers_queue_to_others(stage, runtime):
    stage.build("MBI5252", 1, lines=1, driver={"cpu_scan": True})
    stage.run("""
        import time
        from machine import Timer
        calls = []
        leds.background = True
        timer = Timer(mode=Timer.ONE_SHOT, period=12, callback=calls.append)
        sum(range(9000))  # as long as a large show(), and as deaf to callbacks
        time.sleep_ms(3)
        leds.background = False
    """)
    assert stage.eval("len(calls)") == 1


@pytest.mark.parametrize("runtime", [on("pico")])
def test_ctrl_c_inside_a_background_pass_stops_the_main_loop(stage, runtime):
    stage.build("MBI5252", 1, lines=1, driver={"cpu_scan": True})
    stage.run("leds.background = True")
    edges, press_at = [], []

    def on_gclk(level):
        edges.append(level)
        if [len(edges)] == press_at:
            stage.device.interrupt()

    stage.bench.pin(GCLK).add_listener(on_gclk)
    for edge in (1, 500, 1020):
        stage.device.start("while True: pass")
        stage.device.idle(2)
        press_at[:] = [len(edges) - len(edges) % 1026 + 1026 + edge]
        with pytest.raises(DeviceError, match="KeyboardInterrupt"):
            stage.device.wait(timeout_ms=30)
    before = len(edges)
    stage.device.idle(4)
    assert len(edges) > before, "the scan goes on"


@pytest.mark.parametrize("runtime", [on("pico"), on("circuitpython")])
def test_two_oe_pins_on_one_pwm_channel(stage, runtime):
    stage.build("MBI5324", 1, driver={"oe": "(pin(6), pin(22), pin(8))"})
    stage.run("leds.show()")
    with pytest.raises(DeviceError, match="GP6 and GP22 share one PWM channel"):
        stage.run("leds.brightness = (0.1, 0.9, 0.5)")
    assert stage.eval("leds.brightness") == 1
    stage.run("leds.brightness = (0.1, 1, 0.5)")
    stage.settle()
    assert stage.bench.pin(OE).duty == pytest.approx(0.9, abs=1e-3)


@pytest.mark.parametrize("runtime", [on("pico")])
@pytest.mark.parametrize("user_first", [True, False])
def test_the_users_half_of_a_pwm_slice_runs_on(stage, runtime, user_first):
    stage.build("MBI5026", 1)
    steps = ["pwm = PWM(Pin(7), freq=1000, duty_u16=16384)", "leds.brightness = 0.5; leds.show()"]
    stage.run("from machine import PWM, Pin\n" + "\n".join(steps if user_first else steps[::-1]))
    stage.device.idle(2)
    assert stage.bench.pin(OE).duty == pytest.approx(0.5, abs=1e-3)
    stage.run("leds.deinit()")
    stage.device.idle(2)
    wave = stage.bench.pin(7).wave
    stage.run("pwm.deinit(); Pin(7, Pin.OUT, value=0)")
    assert (wave.hz, wave.duty) == pytest.approx((1000, 0.25), rel=1e-3)


@pytest.mark.parametrize("runtime", [on("pico")])
def test_pwm_that_would_disturb_the_users_is_refused(stage, runtime):
    stage.build("MBI5026", 1)
    stage.run("from machine import PWM, Pin\nservo = PWM(Pin(23), freq=50, duty_u16=5000)")
    with pytest.raises(DeviceError, match=r"GP6 and GP23 share one PWM slice.* 50 Hz"):
        stage.run("leds.brightness = 0.5")
    edges = []
    stage.bench.pin(LE).add_listener(edges.append)
    with pytest.raises(DeviceError, match="GP7 and GP23 share one PWM channel"):
        stage.run(f"mbi.MBI5030(bus, gclk={GCLK})")
    assert (stage.eval("servo.freq()"), edges) == (50, [])
    stage.run("servo.deinit(); Pin(23, Pin.IN)")
