"""The methods that papers use, by name."""

from dataclasses import replace

from epirepro.methods.base import MethodSpec

NAMES = ("taylor", "dtm")


def checked(spec: MethodSpec, default_order: int | None = None) -> MethodSpec:
    return replace(spec, order=default_order) if spec.order is None else spec


def label(spec: MethodSpec) -> str:
    return spec.name


def gives_formulas(spec: MethodSpec) -> bool:
    return True
