"""Settle what only a file's own names can: whether `S*` is a name, and whether `γI` is two."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import pairwise

from epirepro.errors import InputError
from epirepro.model.expression import CONSTANTS, LOGIC, TIME
from epirepro.model.tokens import NAME, STAR, Token, normalise
from epirepro.typeset import GREEK

_LONGEST_RUN = 40  # characters of names that have run together
_CONFIRM = ". Write that to confirm."
_PRODUCT_REMARK = re.compile(rf"(`.*`) is not defined, so it is read (as `.*`){_CONFIRM}")
_STARRED = re.compile(rf"({NAME.pattern})(?:(\*+)(_\w+)?)?")
_OPERAND = re.compile(r"[-\w.]|\((?!t\))")


def with_hats(text: str, known: Collection[str], remark: Callable[[str], None]) -> str:
    """A PDF gives β̂ as `βˆ`, with the same sign as for a power."""

    def settle(match: re.Match[str]) -> str:
        hatted = normalise(match[1] + "\u0302")
        if not any(name.partition("_")[0] == hatted for name in known):
            return match[0]
        rest = text[match.end() :]
        # Ŝ has a letter of its own to be pasted as, so beside a name S, `Sˆ n` stays a power.
        has_letter = len(hatted) == 1 and match[1] in known
        if re.match(r"\s*[-+\w.(]" if has_letter else r"(?!_)[-\w.(]", rest):
            remark(f"`{match[0]}` is read as a power. Write `{hatted}` if it is that name.")
            return match[0]
        return hatted

    return re.sub(r"([^\W\d_])ˆ", settle, text)


def with_stars(text: str, known: Collection[str], is_pasted: bool) -> str:
    """Normalised text, with STAR for each `*` that belongs to a name in `known`."""
    starred = [name for name in known if name.endswith(STAR)]
    if not starred:
        return text
    undecided: list[re.Match[str]] = []

    def bearer(word: str, count: int) -> str:
        """The name that can bear so many stars. In `βS`, it may be `S`."""
        written = word + STAR * count
        fits = (n for n in starred if n == written or (word not in known and written.endswith(n)))
        return max(fits, key=len, default="").rstrip(STAR)

    def settle(match: re.Match[str]) -> str:
        word, count = match[1] + (match[3] or ""), len(match[2] or "")
        if count and (name := bearer(word, count)):
            if name not in known or not _OPERAND.match(text, match.end()):
                return word + STAR * count
            undecided.append(match)
        elif count > 1 and bearer(word, count - 1):
            undecided.append(match)
        return match[0]

    settled = _STARRED.sub(settle, text)
    for match in undecided:
        # `b*S*I` and `S**2` are plain arithmetic, unless the formula has stars of the other kind.
        is_usual = re.match(r"\*[^-*]|\*\*[0-9]", text[match.start(2) :])
        if is_pasted or STAR in settled or not is_usual:
            raise InputError(
                f"`{match[0]}` is ambiguous: a star may be part of the name or an operator. "
                f"Write `{match[1]}^*` for the name, or put a space before the operator."
            )
    return settled


def remark_on_loose_star(text: str, remark: Callable[[str], None]) -> None:
    if loose := re.search(r"(?<!\w)([^\W\d]\w*)\*\s+[-+]\s", text):
        remark(
            f"`{loose[1]}*` is not defined, so its star multiplies `{loose[1]}` by the signed "
            "term after it. Define it if it is a name."
        )


def splits(word: str, known: Collection[str]) -> list[tuple[str, ...]]:
    """Up to two ways in which `word` is a product of different known names."""
    tails: dict[int, list[tuple[str, ...]]] = {len(word): [()]}
    if len(word) > _LONGEST_RUN:
        return []
    for start in reversed(range(len(word))):
        heads = (word[start:end] for end in range(start + 1, len(word) + 1))
        tails[start] = [
            (head, *tail) for head in heads if head in known for tail in tails[start + len(head)]
        ][:2]
    ways = tails[0]
    return [] if len(ways) == 1 and len(set(ways[0])) < len(ways[0]) else ways


def with_products(
    tokens: list[Token],
    known: Collection[str],
    functions: Collection[str],
    remark: Callable[[str], None],
) -> Iterator[Token]:
    """The tokens, with an unknown name as its factors where it has only one set of them."""
    texts = [token.text for token in tokens]
    has_operators = "*" in texts
    words = {*functions, *CONSTANTS, *LOGIC, *GREEK.values(), TIME.name}
    for index, token in enumerate(tokens):
        word = token.text
        is_unknown = token.kind == "name" and word not in known and word not in words
        # Whoever types `*` for one product means a name by `SI`.
        is_typed = word.isascii() and has_operators
        is_exponent = "^" in texts[index - 1 : index] or texts[index - 2 : index] == ["^", "-"]
        factors = _factors(word, known) if is_unknown and not (is_typed or is_exponent) else ()
        if factors:
            remark(f"`{word}` is not defined, so it is read as `{'*'.join(factors)}`{_CONFIRM}")
        yield from [Token("name", factor) for factor in factors] or [token]


def gathered(remarks: Sequence[str]) -> list[str]:
    """With all those on products in the place of the first, which leaves the others empty."""
    found = [_PRODUCT_REMARK.fullmatch(remark) for remark in remarks]
    texts = ["" if match else remark for remark, match in zip(remarks, found, strict=True)]
    if products := list(filter(None, found)):
        _, *others = dict.fromkeys(f"{match[1]} {match[2]}" for match in products)
        more = f" Likewise, {', '.join(others)}." * bool(others)
        texts[found.index(products[0])] = products[0][0] + more
    return texts


def _factors(word: str, known: Collection[str]) -> tuple[str, ...]:
    ways = splits(word, {*known, TIME.name, "π"})
    if len(ways) > 1:
        first, second = ("*".join(way) for way in ways)
        raise InputError(f"`{word}` is ambiguous. Write `{first}` or `{second}`.")
    # A copied subscript loses its depth too: `μh` may be μ_h, and `Rt` is no product.
    if not ways or any(name.replace("_", "") == word for name in known):
        return ()
    is_indexed = any(a[0].isupper() and b == TIME.name for a, b in pairwise(ways[0]))
    return () if is_indexed else ways[0]
