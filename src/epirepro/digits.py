"""Numbers rounded, and written as text. Every number that epirepro shows is formatted here."""

import math
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from epirepro.typeset import raised


def significant(value: Fraction, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """Round to `digits` significant digits. An exact shorter decimal stays short."""
    return Context(prec=digits, rounding=rounding).divide(value.numerator, value.denominator)


def decimal_text(value: Decimal) -> str:
    positional = -6 < value.adjusted() < 21 and int(value.as_tuple().exponent) <= 0
    return format(value, "f" if positional else "e").replace("e+", "e")


def rounded_text(value: Fraction, digits: int) -> str:
    return decimal_text(significant(value, digits))


def scientific_text(value: Fraction, digits: int) -> str:
    return f"{significant(value, digits):.{digits - 1}e}".replace("e+", "e")


def fixed_text(value: Fraction, places: int) -> str:
    return f"{Decimal(f'{round(value * 10**places)}e-{places}'):f}"


def exact_text(value: Fraction) -> str:
    """A decimal where one is exact, and a fraction otherwise."""
    places = value.denominator.bit_length()
    if 10**places % value.denominator:
        return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}"
    context = Context(prec=places + value.numerator.bit_length() + 1)
    decimal = context.normalize(context.divide(value.numerator, value.denominator))
    return format(decimal, "f" if -5 < decimal.adjusted() < 16 else "e").replace("e+", "e")


def latex_number(text: str) -> str:
    """Typeset a decimal such as `1.25e-5`, or a fraction such as `-1/3`."""
    if "/" in text:
        numerator, denominator = text.removeprefix("-").split("/")
        return "-" * text.startswith("-") + rf"\frac{{{numerator}}}{{{denominator}}}"
    mantissa, _, exponent = text.lower().partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa


def float_text(value: float | None, otherwise: str = "-") -> str:
    """A computed number for the terminal, to seven digits."""
    return otherwise if value is None else f"{value:.7g}"


def prose_text(value: float | None, digits: int = 4) -> str:
    """A computed number for prose, with a raised exponent where it needs one."""
    if value is None:
        return "–"
    is_whole = 10 ** max(digits - 1, 3) <= abs(value) < 1e7
    text = f"{value:,.0f}" if is_whole else f"{value:.{digits}g}"
    if "e" in text and 1 < abs(value) < 1e7:  # as 130 has, to two digits
        text = f"{float(text):,.0f}"
    mantissa, _, exponent = text.partition("e")
    return mantissa.replace("-", "−") + (f" × 10{raised(int(exponent))}" if exponent else "")


def rounded_float(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}") + 0.0


def json_float(value: float | None, digits: int) -> float | None:
    """No more digits than a measurement has, and None for what is not finite."""
    return rounded_float(value, digits) if value is not None and math.isfinite(value) else None
