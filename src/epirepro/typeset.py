"""Names and users' text as LaTeX, in the subset that matplotlib and MathML also take."""

import re
import unicodedata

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

_SIGNS = {
    sign: f"\\{name}"
    for signs, names in (
        ("≤≥⩽⩾≠≈≃≅∼≡∝≪≫", "le ge le ge ne approx simeq cong sim equiv propto ll gg"),
        ("±∓×÷·⋅∙∗⋆∘∞", "pm mp times div cdot cdot bullet ast star circ infty"),
        ("∂∇∑∏∫√∆ℏħℓ∅", "partial nabla sum prod int surd Delta hbar hbar ell emptyset"),
        ("∈⊂⊆∪∩∀∃¬∧∨", "in subset subseteq cup cap forall exists neg wedge vee"),
        ("→←↔⇒⇔↑↓", "to gets leftrightarrow Rightarrow Leftrightarrow uparrow downarrow"),
        ("⟨⟩‖∣⋯«»", "langle rangle Vert mid cdots ll gg"),
    )
    for sign, name in zip(signs, names.split(), strict=True)
} | {"−": "-", "′": "'", "⁄": "/", "∕": "/", "∉": r"\notin"}
_ACCENTS = {
    mark: f"\\{name}"
    for mark, name in zip(
        "\u0300\u0301\u0302\u0303\u0304\u0305\u0306\u0307\u0308\u030c",
        ["grave", "acute", "hat", "tilde", "bar", "bar", "breve", "dot", "ddot", "check"],
        strict=True,
    )
}
_RAISED_MARKS = {"′": r"\prime", "⋆": r"\ast"}
# Greek letters that LaTeX has no command for, as they look like Latin ones.
_LOOKALIKES = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo")
_KNOWN_TO_LATEX = "–—‘’“”…†‡§¶°•‰©®£€¡¿"

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "#$%&_{}"}
    | {letter: f"$\\{name}$" for letter, name in GREEK.items()}
    | {sign: f"${command}$" for sign, command in _SIGNS.items()}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",
        "]": "{]}",
        "‐": "-",
        "ʼ": "'",
        "ʹ": "$'$",
        "\n": " ",
    }
)


def latex_text(text: str) -> str:
    """Text that LaTeX prints as it stands."""
    letters = re.findall(r"(?s).[\u0300-\u036f]*", unicodedata.normalize("NFC", text))
    return "".join(map(_latex_letter, letters))


def _latex_letter(letter: str) -> str:
    """One character with its accents, in what pdfLaTeX sets without a package."""
    parts = unicodedata.normalize("NFD", letter).translate(_LOOKALIKES)
    base, marks = parts[0], parts[1:]
    if len(letter) == 1 and (letter.isascii() or ord(letter) in _ESCAPES):
        return letter.translate(_ESCAPES) if letter.isprintable() else " "
    if letter in _KNOWN_TO_LATEX or (len(letter) == 1 and "À" <= letter <= "ž"):
        return letter
    if (
        marks
        and set(marks) <= _ACCENTS.keys()
        and (base in GREEK or (base.isascii() and base.isalpha()))
    ):
        return f"${_word(letter, upright=False)}$"
    if (plain := unicodedata.normalize("NFKC", letter)) != letter:
        position = unicodedata.decomposition(letter[0]).partition(" ")[0]
        command = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}.get(position)
        return f"{command}{{{latex_text(plain)}}}" if command else latex_text(plain)
    if base.isalpha():
        return letter  # it needs the document's own fonts
    if unicodedata.category(base) == "Cf":
        return ""
    return "".join(latex_text(c) if c.isascii() else f"{{[}}U+{ord(c):04X}{{]}}" for c in letter)


def raised(exponent: int) -> str:
    """In superscript characters."""
    return str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def latex_name(name: str) -> str:
    """A name as a symbol: `beta1`, `beta_1` and `β1` all give a subscripted Greek letter."""
    if marks := "".join(_RAISED_MARKS.get(letter, "") for letter in name):
        bare = "".join(letter for letter in name if letter not in _RAISED_MARKS)
        return f"{latex_name(bare)}^{{{marks}}}"
    head, _, subscript = name.strip("_").partition("_")
    if not subscript and (numbered := re.fullmatch(r"(\D+)(\d+)", head)):
        head, subscript = numbered.groups()
    if not head:
        return r"\_"
    indices = ",".join(_word(part, upright=False) for part in subscript.split("_") if part)
    return _word(head, upright=True) + (f"_{{{indices}}}" if indices else "")


def _word(word: str, upright: bool) -> str:
    letters = unicodedata.normalize("NFD", word).translate(_LOOKALIKES)
    if accents := [_ACCENTS[letter] for letter in letters if letter in _ACCENTS]:
        bare = "".join(letter for letter in letters if letter not in _ACCENTS)
        if len(bare) == 1 or bare in GREEK.values():
            return "{".join([*accents, _word(bare, upright)]) + "}" * len(accents)
    if word in GREEK.values():
        return f"\\{word}"
    if word in GREEK:
        return f"\\{GREEK[word]}"
    parts = re.findall(f".[{''.join(_ACCENTS)}]*", letters)
    text = "".join(
        _word(part, upright) if part[1:] else f"\\{GREEK[part]} " if part in GREEK else part
        for part in parts
    )
    text = unicodedata.normalize("NFC", text)
    return rf"\mathrm{{{text}}}" if upright and len(word) > 1 else text
