"""What a heading, a row of units or a title says about the scale of a table's numbers."""

import re
from dataclasses import dataclass
from fractions import Fraction

from epirepro.model.tokens import normalise

_WORDS = {"hundred": 2, "thousand": 3, "lakh": 5, "million": 6, "crore": 7, "billion": 9}
_WORD = re.compile(rf"\b(?:(10+|tens?|hundreds?)(?: of)? )?({'|'.join(_WORDS)})s?\b")
_ABBREVIATIONS = {"k": 3, "m": 6, "mn": 6, "mio": 6, "bn": 9}
_POWER = re.compile(
    r"(?:^|[*x/(]|\b(?:in|per|of)\b)\s*(?:"
    r"(?:10\s*\^\s*\(?|1e)(?P<raised>[-+]?[0-9]{1,2})"
    r"|(?:1(?=[, ]?00)|['’]?(?=000))(?P<zeros>(?:[, ]?0){2,12})(?![0-9.])"
    r"|10(?P<flat>-[0-9]{1,2}|[1-9])(?![0-9.]))"
)
_PERCENT = re.compile(r"%|\bper ?cent|\bpct\b")
_TRANSFORMED = re.compile(
    r"\b(?:log(?:_?[0-9]+|arithm\w*)?|ln)\b"
    r"|\b(?:fraction|proportion|share|normali[sz]ed|per capita)s?\b"
)
_PLAIN = re.compile(
    r"t|-|no\.?|(?:number|count|person|individual|case|human|mosquitoe|cell)s?|people"
)
_SPLIT = re.compile(r"(?<=[^\s(])\s*(?:[(%‰,/]|\sin\s|\sper\s|(?:\*|\sx)(?=\s*1))")

# Months and years hold no fixed number of days.
_IN_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400, "week": 604800}
_IN_MONTHS = {"month": 1, "year": 12}
_TIME_UNITS = {name: name for name in _IN_SECONDS | _IN_MONTHS} | {
    "s": "second", "sec": "second", "min": "minute", "h": "hour", "hr": "hour", "d": "day",
    "w": "week", "wk": "week", "mo": "month", "y": "year", "yr": "year",
}  # fmt: skip


@dataclass(frozen=True)
class Unit:
    """A mark of scale. The model may be in that unit too, so it alone settles nothing."""

    text: str
    line: int
    exponents: tuple[int, ...]  # the powers of ten that it may multiply the numbers by
    is_certain: bool = True  # False if it may be no unit, or about other numbers


def split_heading(heading: str) -> list[tuple[str, str]]:
    """Each way to read a heading as a name and what is said of it, the longest name first."""
    text = normalise(heading.replace("$", "").replace("\\%", "%"))
    cuts = [cut.start() for cut in _SPLIT.finditer(text)]
    return [(text[:cut], text[cut:].strip()) for cut in reversed(cuts)]


def _bare(note: str) -> str:
    return re.sub(r"^\(t\)(?=.)", "", normalise(note).casefold()).strip(" ,")


def unit_in(note: str, line: int) -> Unit | None:
    text = _bare(note)
    word, power = _WORD.search(text), _POWER.search(text)
    if word:
        multiple = {"t": 1, "h": 2}.get(word[1][0], len(word[1]) - 1) if word[1] else 0
        exponent = _WORDS[word[2]] + multiple
        return Unit(note, line, (-exponent if re.search(r"\bper\b", text) else exponent,))
    if power and "=" not in text:
        exponent = int(power["raised"] or power["flat"] or power["zeros"].count("0"))
        # Authors write ×10³ both for what was done to the numbers and for what to do to them.
        return Unit(note, line, (exponent, -exponent))
    if _PERCENT.search(text) or "‰" in text:
        return Unit(note, line, (-3 if "‰" in text else -2,))
    if text.strip("()") in _ABBREVIATIONS:
        return Unit(note, line, (_ABBREVIATIONS[text.strip("()")],), is_certain=False)
    return Unit(note, line, ()) if _TRANSFORMED.search(text) else None


def unit_in_prose(text: str, line: int) -> Unit | None:
    """From a title or a footnote, such as `Table 2. Humans, in thousands`."""
    for part in (*re.findall(r"\([^()]*\)", text), text):
        if (unit := unit_in(part, line)) and unit.exponents:
            return Unit(part[:60], line, unit.exponents, is_certain=False)
    return None


def says_nothing(note: str) -> bool:
    """Whether it leaves the numbers as they are, as `(t)` and `(persons)` do."""
    return not note or bool(_PLAIN.fullmatch(_bare(note).strip("()")))


def time_unit_in(text: str) -> str | None:
    if re.search(r"[0-9=]", text):
        return None  # `10 days` is another unit, and `h = 0.1` is none
    words = re.findall(r"[^\W\d_]+", text.casefold())
    found = (_TIME_UNITS.get(word) or _TIME_UNITS.get(word.removesuffix("s")) for word in words)
    return None if words == ["ms"] else next(filter(None, found), None)


def time_note_in_prose(text: str) -> str:
    """From a title or a footnote, such as `time in weeks`."""
    found = re.search(r"\b(?:times?|t) (?:is |are )?(?:measured )?in \w+", text, re.IGNORECASE)
    return found[0] if found and time_unit_in(found[0]) else ""


def time_factor(given: str, wanted: str) -> Fraction | None:
    """How many of `wanted` one `given` is, if that is beyond doubt."""
    for lengths in (_IN_SECONDS, _IN_MONTHS):
        if given in lengths and wanted in lengths:
            return Fraction(lengths[given], lengths[wanted])
    return None
