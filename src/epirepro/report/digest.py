"""What holds and what does not, for a report's first screen and a paper's card on the index."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from epirepro.audit.claim import Claim
from epirepro.audit.findings import Finding
from epirepro.audit.trials import StatementTrial, turning
from epirepro.paper.locations import figure_name
from epirepro.plotdata import FigureData, PanelData, curve_values
from epirepro.report.results import Results
from epirepro.wording import counted, listed, lowered

_MOST_PLACES = 4


@dataclass(frozen=True)
class Unsettled:
    """A statement that fails or depends on an assumption, with the finding that says so."""

    trial: StatementTrial
    finding: Finding

    @property
    def fate(self) -> str:
        """It can follow the statement's subject, as in `it holds up to t = 105, and then fails`."""
        if self.finding["rank"] == "conclusion":
            return "does not hold"
        sweep = self.trial["sweep"]
        return turning(sweep) if sweep else "depends on what we assumed"


class Digest:
    def __init__(self, results: Results) -> None:
        self._paper, self._figures = results.paper, results.figures
        self._results, self._findings = results, results.findings
        self._printed = [claim for claim in results.claims if claim.kind != "statement"]
        self.key_figure = self._key_figure()
        self.statements = [trial for trial in results.trials if not trial["is_remark"]]
        by_key = {trial["key"]: trial for trial in self.statements}
        found = {key: f for f in reversed(self._findings) for key in f["statements"]}
        keys = dict.fromkeys(key for finding in self._findings for key in finding["statements"])
        unsettled = [Unsettled(by_key[key], found[key]) for key in keys]
        # What the key figure shows is told first, and then one statement for each finding.
        unsettled.sort(key=lambda u: self.key_figure not in u.trial["figures"])
        firsts = {u.finding["key"]: u for u in reversed(unsettled)}.values()
        self._unsettled = sorted(unsettled, key=lambda u: u not in firsts)
        self.failing = [u for u in self._unsettled if u.finding["rank"] == "conclusion"]
        self.depending = [u for u in self._unsettled if u.finding["rank"] != "conclusion"]
        holding = [t for t in self.statements if t["verdict"] == "match" and t["key"] not in keys]
        # One that holds without a caveat makes the plainer example.
        stated = self._paper.spec.statements
        self.holding = sorted(holding, key=lambda t: bool(t["sweep"] or stated[t["key"]].note))

    def _key_figure(self) -> str | None:
        """The file's choice, or the first that a finding names, or the first with curves."""
        chosen = self._paper.spec.key_figure
        names = [figure_name(chosen)] if chosen else []
        names += [name for finding in self._findings for name in finding["figures"]]
        names += sorted(self._figures, key=lambda name: "flow" in self._figures[name])
        drawn = (name for name in names if "missing" not in self._figures.get(name, ["missing"]))
        return next(drawn, None)

    @property
    def key_panel(self) -> FigureData | None:
        """The key figure, cut down to the panel whose curves part most."""
        if self.key_figure is None:
            return None
        data = self._figures[self.key_figure]
        return {**data, "panels": sorted(data["panels"], key=lambda p: -_parting(p))[:1]}

    @property
    def agreement(self) -> str:
        """Such as `275 of 372 printed numbers and all 12 formulas`. Empty if none was judged."""
        by_noun: dict[str, list[bool]] = {"printed number": []}
        for claim in self._printed:
            if claim.verdict != "uncheckable":
                other = {"curve": "curve", "complex": "printed number"}.get(claim.kind, "formula")
                noun = "printed number" if claim.row_kind.is_number else other
                by_noun.setdefault(noun, []).append(claim.verdict != "differs")
        return listed(_share(agrees, noun) for noun, agrees in by_noun.items() if agrees)

    @property
    def agrees(self) -> bool:
        """Whether anything printed does."""
        return any(claim.verdict in ("match", "close") for claim in self._printed)

    @property
    def right_entries(self) -> dict[str, list[Claim]]:
        """The entries that were judged in full, and in which nothing differs."""
        wrong = {c.source for c in self._printed if c.verdict in ("differs", "uncheckable")}
        right: dict[str, list[Claim]] = {}
        for claim in self._printed:
            if claim.source not in wrong:
                right.setdefault(claim.source, []).append(claim)
        return right

    @property
    def overturned(self) -> list[Finding]:
        """Printed conclusions, such as an R0 on the wrong side of 1."""
        return [f for f in self._findings if f["rank"] == "conclusion" and not f["statements"]]

    @property
    def slips(self) -> list[Finding]:
        return [finding for finding in self._findings if finding["rank"] == "number"]

    @property
    def doubts(self) -> list[Finding]:
        """On numbers and formulas, where the fault may be ours."""
        return [f for f in self._findings if f["rank"] == "assumption" and not f["statements"]]

    @property
    def unjudged(self) -> str:
        """Such as `1 statement and 3 printed items`."""
        counts = {
            "statement": sum(trial["verdict"] == "uncheckable" for trial in self.statements),
            "printed item": sum(claim.verdict == "uncheckable" for claim in self._printed),
        }
        return listed(counted(count, noun) for noun, count in counts.items() if count)

    @property
    def close(self) -> int:
        return sum(claim.verdict == "close" for claim in self._printed)

    def places(self, keys: Iterable[str]) -> str:
        """What the paper calls these entries."""
        labels = (self._paper.source_label(key) for key in keys if key in self._paper.spec.printed)
        return listed(map(lowered, labels), _MOST_PLACES)

    @property
    def sentence(self) -> str:
        """The whole report in brief."""
        parts = []
        if tested := sum(trial["verdict"] != "uncheckable" for trial in self.statements):
            verb = "holds" if len(self.holding) == 1 else "hold"
            parts.append(f"{len(self.holding)} of {counted(tested, 'tested statement')} {verb}")
        if self._unsettled:
            lead = self._unsettled[0]
            opening = f"{parts[0]}. This one" if self.holding else "This statement"
            return f"{opening} {lead.fate}: {lead.trial['text'].rstrip('. ')}."
        if self.overturned:
            return self.overturned[0]["sentence"]
        if self.agreement:
            parts.append(f"our results agree with {self.agreement}")
        if not parts and self._paper.spec.fit:
            return str(self._results.read("fit")["headline"])
        if not parts and self._paper.spec.control:
            return "Nothing printed could be judged, so the report has the optimal control problem."
        if not parts:
            return "Nothing printed could be judged, so the report has the model and its analysis."
        text = ", and ".join(parts)
        return f"{text[0].upper()}{text[1:]}."


def _share(agrees: list[bool], noun: str) -> str:
    if not all(agrees):
        return f"{sum(agrees):,} of {counted(len(agrees), noun)}"
    return f"all {counted(len(agrees), noun)}" if agrees[1:] else f"the one {noun}"


def _parting(panel: PanelData) -> float:
    """The widest gap between two curves of one state, as a share of the first's largest value."""
    first: dict[int, np.ndarray] = {}
    widest = 0.0
    for curve in panel["curves"]:
        values = np.nan_to_num(curve_values(curve))
        base = first.setdefault(curve["state"], values)
        widest = max(widest, np.abs(values - base).max() / (np.abs(base).max() or 1))
    return widest
