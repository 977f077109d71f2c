"""Were numbers taken from something else that the paper prints?"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from epirepro.audit.causes.cause import Cause, Explanation, reproduced_rows
from epirepro.audit.causes.evidence import Evidence, digits_explained, misses
from epirepro.audit.causes.subject import Subject, Target, Values
from epirepro.audit.causes.wording import listed
from epirepro.model.enclosure import Enclosure
from epirepro.paper.paper import Paper
from epirepro.paper.sampling import printed_curve
from epirepro.paper.schema.entries import SeriesEntry

_MOST_STATES = 30  # the pairs of more would take long


def by_printed_series(
    paper: Paper, subject: Subject, slips: Mapping[tuple[str, str], Sequence[str]]
) -> Explanation:
    """A table as a printed series evaluated. `slips` has the causes of each source and state."""
    entries = {k: e for k, e in paper.spec.printed.items() if isinstance(e, SeriesEntry)}
    sample = subject.sample()
    for source, entry in entries.items() if subject.times else ():
        digits = digits_explained(sample.targets, sample.values(), _evaluated(sample, entry))
        if (evidence := Evidence(digits, len(entries))).suffices:
            values = _evaluated(subject, entry)
            phrase = f"the series of {paper.source_label(source)} are evaluated as printed"
            states = {target.row: target.state for target in subject.targets}
            rows = {
                row: "; ".join([phrase, *slips.get((source, states[row]), ())])
                for row in reproduced_rows(subject, values)
            }
            return Explanation(values, [Cause("method", phrase, rows, evidence)])
    return Explanation(subject.values())


def _evaluated(subject: Subject, entry: SeriesEntry) -> Values:
    times = np.array(subject.times, float)
    curves = {
        state: dict(zip(subject.times, printed_curve(formula, times), strict=True))
        for state, formula in entry.series.items()
    }

    def value(target: Target) -> Enclosure | None:
        if target.state not in curves:
            return target.claim.value
        found = curves[target.state][target.time or Fraction(0)]
        return Enclosure(Fraction(found)) if np.isfinite(found) else None

    return [value(target) for target in subject.targets]


def by_other_states(subject: Subject) -> Explanation:
    """Columns or series that stand under the name of another state."""
    sample = subject.sample()
    states = list(dict.fromkeys(target.state for target in sample.targets))
    differing = list(dict.fromkeys(target.state for target in sample.targets if target.differs))
    taken: dict[str, str] = {}
    for state in differing if len(states) <= _MOST_STATES else ():
        own = [target for target in sample.targets if target.state == state]
        for other in (other for other in states if other != state):
            if (abs(misses(own, _relabelled(sample, own, {state: other}))) <= 1).mean() > 0.8:
                taken.setdefault(state, other)
    if taken:
        values = _relabelled(subject, subject.targets, taken)
        digits = digits_explained(subject.targets, subject.values(), values)
        if (evidence := Evidence(digits, len(states) ** len(taken))).suffices:
            phrase = listed(f"the values under {a} are those of {b}" for a, b in taken.items())
            rows = dict.fromkeys(reproduced_rows(subject, values), phrase)
            return Explanation(values, [Cause("print", phrase, rows, evidence)])
    return Explanation(subject.values())


def _relabelled(subject: Subject, targets: list[Target], taken: dict[str, str]) -> Values:
    def place(target: Target, state: str) -> tuple[object, ...]:
        return state, target.time, target.claim.at if target.time is None else ""

    stated = {
        place(t, t.state): t.claim.value for t in subject.targets if t.state in taken.values()
    }
    return [
        stated.get(place(t, taken[t.state])) if t.state in taken else t.claim.value for t in targets
    ]
