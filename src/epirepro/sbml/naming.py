"""New names that collide with none in use."""

from collections.abc import Iterable


class Namespace:
    def __init__(self, taken: Iterable[str]) -> None:
        self.taken = set(taken)

    def fresh(self, wish: str) -> str:
        """`wish`, with as many underscores after it as make it new."""
        while wish in self.taken:
            wish += "_"
        self.taken.add(wish)
        return wish
