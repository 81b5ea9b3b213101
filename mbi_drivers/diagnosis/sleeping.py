"""Notices that a count has put the chips to sleep, and finds the count that wakes them."""

from ..chips.questions import Questions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


class Sleepers(Questions):
    """Sleep clears the shift register. No document says whether it then shifts on, or stops."""

    def fell_asleep(self, count: int, answer: "list[int]", word: int) -> bool:
        """`answer` is what the count has just given. A test would give its zeros again."""
        return not self.is_shifting or (not any(answer) and self.echoes(count, word))

    def wakes(self, count: int, sleep: int, word: int) -> bool:
        """Try a count on sleeping chips, which are left awake if it works."""
        stops = not self.is_shifting
        self.ask(count, word)
        if stops:
            return self.is_shifting
        if count == sleep or any(self.ask(sleep, word)):  # only a chip that woke clears it anew
            return False
        self.send(count, word)
        return True

    def find_wake(self, counts: "Sequence[int]", sleep: int, word: int) -> "int | None":
        for count in counts:
            if self.wakes(count, sleep, word):
                return count
        return None
