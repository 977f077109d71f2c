"""Numbers that were rounded to a few digits, and then printed with zeros for the rest."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from epirepro.audit.causes.computation import Computation, Target, Values
from epirepro.audit.causes.evidence import (
    Cause,
    Evidence,
    Explanation,
    digits_explained,
    reproduced_rows,
)
from epirepro.audit.verdict import matches, without_padding
from epirepro.model.enclosure import Enclosure
from epirepro.paper.printed import PrintedNumber
from epirepro.wording import counted

# The unit of a number's last real digit.
LastPlace = Callable[[PrintedNumber], Fraction]


def by_padding(computation: Computation) -> Explanation:
    targets, stated = computation.targets, computation.values()
    best, precisions = Explanation(stated), dict(_precisions(targets))
    for words, last_place in precisions.items():
        values: Values = [_padded(target, last_place(target.number)) for target in targets]
        evidence = Evidence(digits_explained(targets, stated, values, False), len(precisions))
        phrase = f"only {words} real, and zeros fill the rest"
        rows = dict.fromkeys(reproduced_rows(computation, values), phrase)
        if evidence.suffices and len(rows) > len(best.rows):
            best = Explanation(values, [Cause("print", phrase, rows, evidence)])
    return best


def _precisions(targets: list[Target]) -> Iterator[tuple[str, LastPlace]]:
    """Those at which a number that differs ends, the finest first."""
    numbers = [target.number for target in targets if target.differs]
    bare = [short for number in numbers if (short := without_padding(number)) != number]

    def words(count: int, noun: str) -> str:
        return f"{counted(count, noun)} {'is' if count == 1 else 'are'}"

    def significant(digits: int) -> LastPlace:
        return lambda number: number.unit * Fraction(10) ** (number.digits - digits)

    def fixed(unit: Fraction) -> LastPlace:
        return lambda _: unit

    for digits in sorted({number.digits for number in bare}, reverse=True):
        yield words(digits, "digit"), significant(digits)
    for unit in sorted({number.unit for number in bare if number.unit < 1}):
        yield words(len(str(unit.denominator)) - 1, "decimal place"), fixed(unit)


def _padded(target: Target, unit: Fraction) -> Enclosure | None:
    """The computed value cut to this unit: rounded, or truncated if that is what is printed."""
    number, value = target.number, target.claim.value
    if value is None or unit <= number.unit or target.claim.verdict == "match":
        return value
    if number.value % unit == 0 and matches(PrintedNumber("", number.value, unit), value.mid):
        return Enclosure(number.value)
    return Enclosure(round(value.mid / unit) * unit)
