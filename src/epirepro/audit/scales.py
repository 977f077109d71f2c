"""The factors by which a lost exponent or another unit of time changes a number."""

from fractions import Fraction

from epirepro.digits import exact_text

# Such a slip is as easily made in writing the paper file as in writing the paper.
CHECK_THE_FILE = "check the paper file against the paper, as the slip may be in the transcription"

_LARGEST_EXPONENT = 12
POWERS_OF_TEN = [
    Fraction(10) ** (sign * k) for k in range(1, _LARGEST_EXPONENT + 1) for sign in (1, -1)
]
# How many of the shorter unit make the longer.
_UNITS = {
    Fraction(7): ("day", "week"),
    Fraction(30): ("day", "month"),
    Fraction(365): ("day", "year"),
    Fraction("365.25"): ("day", "year"),
    Fraction(12): ("month", "year"),
    Fraction(52): ("week", "year"),
    Fraction(24): ("hour", "day"),
}
UNITS_OF_TIME = [factor for count in _UNITS for factor in (count, 1 / count)]
SCALES = [*POWERS_OF_TEN, *UNITS_OF_TIME]


def is_scale(factor: Fraction) -> bool:
    return factor in SCALES


def scaled_by(factor: Fraction) -> str:
    """Such as `divided by 7, as between days and weeks`."""
    size = max(factor, 1 / factor)
    words = f"{'multiplied' if factor > 1 else 'divided'} by {exact_text(size)}"
    return words + (", as between {}s and {}s".format(*_UNITS[size]) if size in _UNITS else "")
