"""Small pieces of English."""

from collections.abc import Iterable

SIGN_REVERSED = "the sign is reversed"  # a cause that many checks give, in the same words
_ORDINALS = "zeroth first second third fourth fifth sixth seventh eighth ninth tenth"


def listed(words: Iterable[str], most: int = 6) -> str:
    """Such as `S, E and M`."""
    items = list(dict.fromkeys(words))
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} others"]
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def as_clause(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:].removesuffix(".")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def lowered(label: str) -> str:
    """A label such as `The Jacobian`, within a sentence."""
    return f"t{label[1:]}" if label.startswith("The ") else label


def ordinal(number: int) -> str:
    words = _ORDINALS.split()
    if number < len(words):
        return words[number]
    last = 0 if number % 100 in (11, 12, 13) else number % 10
    return f"{number}{ {1: 'st', 2: 'nd', 3: 'rd'}.get(last, 'th') }"
