"""The table of methods, and the check of a request against it."""

from dataclasses import asdict, replace

from epirepro.digits import exact_text
from epirepro.errors import InputError, suggest
from epirepro.methods import (
    decomposition,
    dormand_prince,
    local_series,
    nhpm,
    pade,
    picard,
    runge_kutta,
    series,
)
from epirepro.methods.record import FormulaMethod, MethodSpec, StepMethod

METHODS: tuple[FormulaMethod | StepMethod, ...] = (
    series.TAYLOR,
    series.DTM,
    series.DTM_REPEATED_SOURCE,
    pade.PADE,
    nhpm.NHPM,
    nhpm.NHPM_FROZEN,
    picard.TAM,
    picard.VIM,
    decomposition.ADM,
    decomposition.LADM,
    decomposition.HPM,
    decomposition.HAM,
    runge_kutta.EULER,
    runge_kutta.HEUN,
    runge_kutta.RK4,
    dormand_prince.DOPRI45,
    local_series.MSDTM,
    local_series.CPEM,
    local_series.CPEM_PRINTED,
)

_BY_NAME = {method.name: method for method in METHODS}
_BY_NAME |= {alias: method for method in METHODS for alias in method.aliases}
NAMES = tuple(_BY_NAME)


def method_of(spec: MethodSpec) -> FormulaMethod | StepMethod:
    name = spec.name.strip().casefold().replace("-", "_").replace(" ", "_")
    if name not in _BY_NAME:
        raise InputError(f"there is no method `{spec.name}`. {suggest(name, NAMES)}")
    return _BY_NAME[name]


def checked(spec: MethodSpec, default_order: int | None = None) -> MethodSpec:
    """`spec` under its method's own name, with every option that the method takes filled in."""
    method = method_of(spec)
    spec = replace(spec, name=method.name)
    _check_options(method, spec)
    if method.default_order is not None:
        fallback = method.default_order if default_order is None else default_order
        order = fallback if spec.order is None else spec.order
        _check_range(method.name, "order", order, method.orders)
        spec = replace(spec, order=order)
    if "hbar" in method.options and spec.hbar is None:
        spec = replace(spec, hbar=decomposition.DEFAULT_HBAR)
    if "denominator" in method.options:
        degree = order if spec.denominator is None else spec.denominator
        option = "order" if spec.denominator is None else "denominator"
        _check_range(method.name, option, degree, range(pade.HIGHEST_DENOMINATOR + 1))
        spec = replace(spec, denominator=degree)
    return spec


def _check_options(method: FormulaMethod | StepMethod, spec: MethodSpec) -> None:
    taken = [
        *["order"] * (method.default_order is not None),
        *["step"] * isinstance(method, StepMethod),
        *method.options,
    ]
    for option, value in asdict(spec).items():
        if option not in ("name", *taken) and value is not None:
            others = f"it takes {' and '.join(taken)}" if taken else "it has no options"
            raise InputError(f"`{method.name}` takes no `{option}`. Leave that out: {others}.")
    if isinstance(method, StepMethod) and spec.step is None and not method.adaptive:
        raise InputError(
            f"`{method.name}` needs a step. Give one, such as `step: 0.1` or --step 0.1."
        )
    if spec.step is not None and spec.step <= 0:
        raise InputError(f"the step of `{method.name}` is not positive. Give one such as 0.1.")
    if spec.hbar == 0:
        raise InputError("with `hbar` 0, every correction is zero. Try a value near -1.")


def _check_range(name: str, option: str, value: int, allowed: range) -> None:
    if value not in allowed:
        remedy = f"{allowed[-1]} or less" if value > allowed[-1] else f"{allowed[0]} or more"
        raise InputError(f"`{name}` does not take {option} {value}. Use {option} {remedy}.")


def label(spec: MethodSpec) -> str:
    """Short text for a legend."""
    spec, method = checked(spec), method_of(spec)
    order = "" if spec.order is None else method.order_label.format(**asdict(spec))
    settings = (("h", spec.step), ("ħ", spec.hbar))
    rest = (f", {symbol} = {exact_text(value)}" for symbol, value in settings if value is not None)
    return "".join([method.title, order, *rest])


def gives_formulas(spec: MethodSpec) -> bool:
    return isinstance(method_of(spec), FormulaMethod)
