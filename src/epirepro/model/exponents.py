"""Recognise a power of ten whose exponent lost its height in copying, as in `1.36 × 109`."""

import re
from collections.abc import Callable, Collection

from epirepro.errors import InputError

TIMES = r"(?:[×✕⨯·⋅∙•]|\\times|\\cdot)"
MINUS = "[-−–—‐‑‒﹣]"
_END = r"(?![0-9^ˆ⁰¹²³⁴-⁹⁻]|[.,][0-9]|[eE][-+]?[0-9]|\s*(?:\^|\*\*)|[\u2009\u202f][0-9]{3})"
# 100 and 1000 are themselves, since nobody prints an exponent that starts with a zero.
_FLAT = rf"10(?P<exponent>[1-9][0-9]?|\s*(?:{MINUS}|\+)[0-9]+|\s+[0-9]{{1,2}}){_END}"
_LOST = [
    re.compile(pattern)
    for pattern in (
        rf"(?<![\w.])[0-9.][0-9.,]*\)?\s*(?:{TIMES}|[xX])\s*{_FLAT}",
        rf"×\s*10(?P<exponent>{MINUS}[0-9]+)",
        rf"(?<![\w.,])10(?P<exponent> +[0-9]{{1,2}}){_END}",
    )
]
# These are also sound arithmetic, as someone might type it.
_SUSPECT = [
    re.compile(pattern)
    for pattern in (
        rf"(?<![\w.])[0-9](?:\.[0-9]+)?\s*[*∗]\s*{_FLAT}",
        rf"{TIMES}\s*{_FLAT}",
        rf"{TIMES}\s*10(?P<exponent>\s*{MINUS}\s+[0-9]{{1,2}}){_END}",
        rf"^\s*10(?P<exponent>\s*{MINUS}\s*[0-9]{{1,2}})\s*$",
    )
]


def refuse_lost_exponent(text: str, known: Collection[str] = ()) -> None:
    for pattern in _LOST:
        for match in pattern.finditer(text):
            # Where a name is `x104`, `2x104` is a product.
            name = re.search(r"[xX]10\w*", match[0])
            if not name or name[0] not in known:
                raise InputError(lost_exponent(match))


def remark_on_suspect_exponent(text: str, remark: Callable[[str], None]) -> None:
    if match := next(filter(None, (pattern.search(text) for pattern in _SUSPECT)), None):
        remark(
            f"`{match[0].strip()}` is read as it stands. If it is a copied power of ten whose "
            f"exponent lost its height, write `10^{_exponent(match)}`."
        )


def lost_exponent(match: re.Match[str]) -> str:
    """The message for a match that has the group `exponent`."""
    is_signed = not match["exponent"].strip().isdigit()
    otherwise = "put spaces around the sign" if is_signed else "the number that it comes to"
    return (
        f"`{match[0]}` is ambiguous: a copied exponent loses its height. "
        f"Write `10^{_exponent(match)}`, or else {otherwise}."
    )


def _exponent(match: re.Match[str]) -> str:
    return re.sub(MINUS, "-", re.sub(r"[\s+]", "", match["exponent"]))
