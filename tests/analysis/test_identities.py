import pytest

from epirepro.algebra.identities import is_proved_zero
from epirepro.model.parser import parse


@pytest.mark.parametrize(
    ("text", "is_zero"),
    [
        ("1/a + 1/b - (a + b)/(a*b)", True),
        ("sqrt(a*c/b + c) - sqrt(c)*sqrt(a + b)/sqrt(b)", True),
        ("exp(-a*t)*exp(b*t) - exp((b - a)*t)", True),
        ("sin(2*t) - 2*sin(t)*cos(t)", True),
        ("sqrt(a + b) - sqrt(a) - sqrt(b)", False),
        ("(a + b + c)^(999/2) - a", False),
    ],
)
def test_identities(text, is_zero):
    assert is_proved_zero(parse(text)) == is_zero
