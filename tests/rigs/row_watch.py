"""Times how long any one row of a chain is lit before another is selected."""


class RowWatch:
    """`pulse` is the pin that times the light: OE, or a scan chip's GCLK.

    The light adds up while a row stays selected, so that PWM on OE cannot hide a stuck row.
    """

    def __init__(self, bench, chain, pulse, le):
        self._bench, self._chain, self._pulse = bench, chain, bench.pin(pulse)
        self._scanner = getattr(chain, "_scanner", None)
        self._longest_ns = self._dose_ns = self._since_ns = 0
        self._is_lit = False
        for pin in (self._pulse, bench.pin(le)):
            pin.add_listener(self._on_edge)
        for pin in chain.row_pins:
            pin.add_listener(self._on_row_pin)

    def take_longest_us(self):
        """Since the last call. A row that is lit now counts as far as it has got."""
        self._add_up()
        longest, self._longest_ns = self._longest_ns, 0
        return longest / 1000

    def _on_edge(self, _):
        if scanner := self._scanner:
            is_lit = scanner.visible and not scanner.dead
        else:
            is_lit = not self._pulse.level and any(self._chain._latched)
        if is_lit != self._is_lit:
            self._add_up()
            self._is_lit = is_lit

    def _on_row_pin(self, _):
        self._add_up()
        self._dose_ns = 0

    def _add_up(self):
        if self._is_lit:
            self._dose_ns += self._bench.now - self._since_ns
            self._longest_ns = max(self._longest_ns, self._dose_ns)
        self._since_ns = self._bench.now
