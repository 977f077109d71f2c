"""Expression trees back to text: plain, which `parse` reads again, and LaTeX."""

from collections.abc import Sequence

from epirepro.digits import exact_text, latex_number
from epirepro.model.expression import COMPARISONS, Call, Expr, Name, Number
from epirepro.typeset import latex_name

_PRECEDENCE = {"or": 1, "and": 2, "not": 3, "+": 5, "neg": 5, "*": 6, "/": 6, "^": 7}
_PRECEDENCE |= dict.fromkeys(COMPARISONS, 4)
_ATOM = 8
_LATEX_INFIX = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne", "and": r"\land", "or": r"\lor"}
_LATEX_FENCES = {
    "abs": ("|", "|"),
    "floor": (r"\lfloor", r"\rfloor"),
    "ceil": (r"\lceil", r"\rceil"),
}


def _precedence(expr: Expr) -> int:
    if isinstance(expr, Number):
        if expr.value < 0:
            return _PRECEDENCE["neg"]
        return _ATOM if exact_text(expr.value).replace(".", "").isdigit() else _PRECEDENCE["*"]
    return _PRECEDENCE.get(expr.op, _ATOM) if isinstance(expr, Call) else _ATOM


def to_text(expr: Expr) -> str:
    def inside(operand: Expr, least: int) -> str:
        text = to_text(operand)
        is_plain_number = isinstance(operand, Number) and "/" not in text and operand.value >= 0
        return text if is_plain_number or _precedence(operand) >= least else f"({text})"

    match expr:
        case Number(value):
            return exact_text(value)
        case Name(name):
            return name
        case Call("pi", ()):
            return "pi"
        case Call("unknown", ()):
            return "not printed"
        case Call("+", args):
            return _signed_sum([inside(arg, 5) for arg in args])
        case Call("neg", (arg,)):
            return "-" + inside(arg, 6)
        case Call("*", args):
            return "*".join(inside(arg, 6) for arg in args)
        case Call("/", (top, bottom)):
            return f"{inside(top, 6)}/{inside(bottom, 7)}"
        case Call("^", (base, exponent)):
            return f"{inside(base, _ATOM)}^{inside(exponent, _ATOM)}"
        case Call("not", (arg,)):
            return "not " + inside(arg, 3)
        case Call(op, args) if op in _PRECEDENCE:
            return f" {op} ".join(inside(arg, _PRECEDENCE[op] + 1) for arg in args)
    return f"{expr.op}({', '.join(to_text(arg) for arg in expr.args)})"


def to_latex(expr: Expr) -> str:
    def inside(operand: Expr, least: int) -> str:
        text = to_latex(operand)
        return text if _precedence(operand) >= least else rf"\left({text}\right)"

    match expr:
        case Number(value):
            return latex_number(exact_text(value))
        case Name(name):
            return latex_name(name)
        case Call("pi", ()):
            return r"\pi"
        case Call("unknown", ()):
            return r"\text{not printed}"
        case Call("+", args):
            return _signed_sum([inside(arg, 5) for arg in args])
        case Call("neg", (arg,)):
            return "-" + inside(arg, 6)
        case Call("*", args):
            first, *rest = (inside(arg, 6) for arg in args)
            return first + "".join(
                (r" \times " if f.lstrip("{")[0].isdigit() else r"\,") + f for f in rest
            )
        case Call("/", (top, bottom)):
            return rf"\frac{{{to_latex(top)}}}{{{to_latex(bottom)}}}"
        case Call("^", (base, exponent)):
            return f"{{{inside(base, _ATOM)}}}^{{{to_latex(exponent)}}}"
        case Call("sqrt", (arg,)):
            return rf"\sqrt{{{to_latex(arg)}}}"
        case Call("not", (arg,)):
            return r"\neg " + inside(arg, _ATOM)
        case Call(op, (arg,)) if op in _LATEX_FENCES:
            opening, closing = _LATEX_FENCES[op]
            return rf"\left{opening} {to_latex(arg)} \right{closing} "
        case Call("piecewise", (*cases, otherwise)):
            pairs = zip(cases[::2], cases[1::2], strict=True)
            rows = "".join(rf"{to_latex(value)} & {to_latex(when)} \\ " for value, when in pairs)
            return (
                rf"\begin{{cases}} {rows}{to_latex(otherwise)} & \text{{otherwise}} \end{{cases}}"
            )
        case Call(op, args) if op in _PRECEDENCE:
            joint = f" {_LATEX_INFIX.get(op, op)} "
            return joint.join(inside(arg, _PRECEDENCE[op] + 1) for arg in args)
    return rf"\mathrm{{{expr.op}}}\left({', '.join(to_latex(arg) for arg in expr.args)}\right)"


def _signed_sum(terms: list[str]) -> str:
    first, *rest = terms
    return first + "".join(f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in rest)


def matrix_latex(matrix: Sequence[Sequence[Expr]]) -> str:
    rows = r" \\ ".join(" & ".join(map(to_latex, row)) for row in matrix)
    return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"
