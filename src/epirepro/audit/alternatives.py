"""A statement as it reads under each other choice that the paper's text allows."""

from collections.abc import Iterator

from epirepro import methods
from epirepro.methods.record import MethodSpec
from epirepro.model.expression import names, substitute
from epirepro.paper.paper import Paper
from epirepro.paper.schema.assumptions import Alternative
from epirepro.paper.schema.models import MethodSection
from epirepro.paper.schema.quantities import Quantity
from epirepro.paper.schema.statements import Statement
from epirepro.wording import listed


def alternatives(paper: Paper, statement: Statement) -> Iterator[tuple[str, Statement]]:
    """Each with a clause that can follow "if"."""
    for assumption in paper.statement_assumptions(statement).values():
        for alternative in assumption.alternatives:
            quantities = {n: _under(alternative, q) for n, q in statement.quantities.items()}
            changes = {"quantities": quantities, "holds": alternative.holds or statement.holds}
            yield alternative.label, statement.model_copy(update=changes)
    # Quantities that name the same method move to its next choice together.
    choices = {n: paper.method_choices(q.error) for n, q in statement.quantities.items() if q.error}
    for index in range(1, max(map(len, choices.values()), default=0)):
        chosen = {name: specs[index] for name, specs in choices.items() if index < len(specs)}
        quantities = dict(statement.quantities)
        for name, spec in chosen.items():
            quantities[name] = quantities[name].model_copy(update={"error": _section(spec)})
        label = f"the method is {listed(map(methods.label, chosen.values()))}"
        yield label, statement.model_copy(update={"quantities": quantities})


def _under(alternative: Alternative, quantity: Quantity) -> Quantity:
    values = dict(quantity.set)
    for name, value in alternative.set.items():
        # A quantity that doubles a value doubles the alternative too.
        is_relative = name in values and name in names(values[name])
        values[name] = substitute(values[name], {name: value}) if is_relative else value
    changes = {
        "set": values,
        "reading": alternative.reading or quantity.reading,
        "take": (quantity.is_solved and alternative.take) or quantity.take,
    }
    return quantity.model_copy(update=changes)


def _section(spec: MethodSpec) -> MethodSection:
    return MethodSection.model_construct(**vars(spec))
