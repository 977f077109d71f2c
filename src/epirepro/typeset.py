"""Names and users' text as LaTeX, in the subset that matplotlib and MathML also take."""

import re

GREEK = {
    letter: name
    for letters, names in (
        ("αβγδεζηθικλμ", "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu"),
        ("νξπρστυφχψω", "nu xi pi rho sigma tau upsilon varphi chi psi omega"),
        ("ϵϑϖϱςϕ", "epsilon vartheta varpi varrho varsigma phi"),
        ("ΓΔΘΛΞΠΣΥΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"),
    )
    for letter, name in zip(letters, names.split(), strict=True)
}

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "#$%&_{}"}
    | {letter: f"$\\{name}$" for letter, name in GREEK.items()}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",
        "]": "{]}",
        "−": "$-$",
        "\n": " ",
    }
)


def latex_text(text: str) -> str:
    """Text that LaTeX prints as it stands."""
    return text.translate(_ESCAPES)


def raised(exponent: int) -> str:
    """In superscript characters."""
    return str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def latex_name(name: str) -> str:
    """A name as a symbol: `beta1`, `beta_1` and `β1` all give a subscripted Greek letter."""
    head, _, subscript = name.strip("_").partition("_")
    if not subscript and (numbered := re.fullmatch(r"(\D+)(\d+)", head)):
        head, subscript = numbered.groups()
    if not head:
        return r"\_"
    indices = ",".join(_word(part, upright=False) for part in subscript.split("_") if part)
    return _word(head, upright=True) + (f"_{{{indices}}}" if indices else "")


def _word(word: str, upright: bool) -> str:
    if word in GREEK.values():
        return f"\\{word}"
    if word in GREEK:
        return f"\\{GREEK[word]}"
    letters = "".join(f"\\{GREEK[c]} " if c in GREEK else c for c in word)
    return rf"\mathrm{{{letters}}}" if upright and len(word) > 1 else letters
