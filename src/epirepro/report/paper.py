"""One paper's report, section by section, as notebooks/paper.ipynb calls it."""

import platform
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import ExitStack
from importlib.metadata import version
from pathlib import Path
from typing import Any

from IPython.display import display
from matplotlib.backends.backend_pdf import PdfPages

import epirepro
from epirepro.audit.claim import Claim, standards, tally
from epirepro.files import replacing
from epirepro.paper.locations import STUDY_FIGURES
from epirepro.paper.selection import with_changes
from epirepro.plotdata import FigureData
from epirepro.render import canvas
from epirepro.render.claims import tally_text
from epirepro.render.figures import draw_figure, footnote
from epirepro.render.studies import draw_study
from epirepro.report.comparing import grid
from epirepro.report.markup import Html, show
from epirepro.report.results import Results, paper_by_id, working_folder

SECTIONS = (
    *("Findings", "Statements", "Model", "Readings and assumptions", "Figures"),
    *("Printed and computed", "Corrections", "Analysis", "Accuracy", "Uncertainty", "Coverage"),
)
_LIBRARIES = ("python-flint", "numpy", "scipy", "sympy", "matplotlib", "snakemake")


class PaperReport:
    """From the stored results, or from fresh ones if there are `changes` to the model."""

    def __init__(self, paper_id: str, changes: Mapping[str, Any] | None = None) -> None:
        self.changes = changes or {}
        self.paper = with_changes(paper_by_id(paper_id), self.changes)
        self.results = Results.stored(self.paper)
        self._pdf = None if self.changes else working_folder() / "figures" / paper_id / "all.pdf"
        if self.changes or not self.results.are_current:
            self.results = Results.computed(self.paper)
        self._figures: dict[str, FigureData] = self.results.read("curves")
        self._flow = next(data for data in self._figures.values() if "flow" in data)
        self._by_source: dict[str, list[Claim]] = defaultdict(list)
        for claim in self.results.claims:
            is_statement = claim.kind == "statement"
            self._by_source["" if is_statement else claim.source].append(claim)

    def _html(self, template: str, **context: Any) -> Html:
        return Html(template, paper=self.paper, **context)

    def _study(self, name: str) -> None:
        data = self.results.read(Path(STUDY_FIGURES[name]).stem)
        if figure := draw_study(name, self.paper, data):
            show(figure.plot, figure.label, figure.caption)

    def summary(self) -> None:
        claims = self.results.claims
        kinds = Counter("printed number" if c.row_kind.is_number else c.kind for c in claims)
        html = self._html(
            "summary",
            claims=claims,
            kinds={noun: kinds[noun] for noun in ("printed number", "formula", "statement")},
            tally=tally(claims),
            findings=self.results.read("findings"),
            changes=self.changes,
            sections=SECTIONS,
        )
        display(html, metadata={"title": self.paper.title})

    def findings(self) -> Html:
        return self._html("findings", findings=self.results.read("findings"))

    def statements(self) -> Html:
        paper, assumptions = self.paper, {}
        for key, statement in paper.spec.statements.items():
            assumptions[key] = {n: paper.spec.assumptions[n] for n in statement.assumptions}
            for quantity in statement.quantities.values():
                assumptions[key] |= paper.assumptions_of(quantity)
        return self._html("statements", claims=self._by_source[""], assumptions=assumptions)

    def model(self) -> None:
        display(self._html("model"))
        show(draw_figure(self._flow), self._flow["label"], self._flow["caption"])

    def readings(self) -> Html:
        return self._html("readings")

    def figures(self) -> None:
        """Draw the paper's figures here, and into all.pdf unless the model was changed."""
        declared = len(self.paper.spec.figures) or len(self._figures)
        with canvas.house_style(), ExitStack() as stack:
            if self._pdf:
                scratch = stack.enter_context(replacing(self._pdf))
                pages = stack.enter_context(PdfPages(scratch, metadata=canvas.UNDATED["pdf"]))
            for data in list(self._figures.values())[:declared]:
                plot, assumed = draw_figure(data), footnote(data)
                if data is self._flow:
                    display(Html("caption", label=data["label"], caption="See Model.", assumed=""))
                elif "missing" in data:
                    display(
                        Html(
                            "caption",
                            label=data["label"],
                            caption=data["caption"],
                            assumed=f"Not drawn, as {data['missing']}.",
                        )
                    )
                else:
                    show(plot, data["label"], data["caption"], assumed)
                if self._pdf:
                    canvas.add_footnote(plot, f"{data['label']}. {data['caption']} {assumed}")
                    pages.savefig(plot)

    def printed(self) -> Html:
        return self._html("printed", entries=[self._entry(key) for key in self.paper.spec.printed])

    def _entry(self, key: str) -> dict[str, Any]:
        entry, claims = self.paper.spec.printed[key], self._by_source[key]
        numbers = [claim for claim in claims if claim.row_kind.is_number]
        assumptions = self.paper.assumptions_of(entry)
        if not numbers and not entry.uses_values:
            # An identity holds for any values, invented or not.
            assumptions = {name: a for name, a in assumptions.items() if not a.invented}
        return {
            "key": key,
            "note": entry.note,
            "where": getattr(entry, "where", {}),
            "tally": tally(claims),
            "assumptions": assumptions,
            "against": standards(numbers),
            "bases": sorted({claim.basis for claim in claims if claim.kind == "cell"} - {""}),
            "omissions": sorted({c.cause for c in numbers if c.verdict == "uncheckable"}),
            "grid": grid(numbers) if numbers else None,
            "formulas": [claim for claim in claims if not claim.row_kind.is_number],
        }

    def corrections(self) -> Html:
        formulas = {
            key: wrong
            for key, claims in self._by_source.items()
            if (wrong := [claim for claim in claims if claim.verdict == "differs" and claim.latex])
        }
        return self._html("corrections", series=self.results.read("series"), formulas=formulas)

    def analysis(self) -> None:
        analysis = self.results.read("analysis")
        display(self._html("threshold", analysis=analysis))
        self._study("elasticities")
        display(self._html("equilibria", analysis=analysis))
        self._study("bifurcation")
        display(self._html("structure", analysis=analysis))

    def accuracy(self) -> None:
        display(self._html("accuracy", accuracy=self.results.read("accuracy").get("accuracy")))
        self._study("accuracy")
        self._study("work_precision")

    def uncertainty(self) -> None:
        display(self._html("uncertainty", ensemble=self.results.read("ensemble")))
        self._study("bands")
        self._study("sensitivity")

    def coverage(self) -> Html:
        tallies = {key: tally_text(self._by_source[key]) for key in ["", *self.paper.spec.printed]}
        return self._html("coverage", figures=self._figures, tallies=tallies)

    def provenance(self) -> Html:
        versions = {"epirepro": epirepro.__version__, "Python": platform.python_version()}
        versions |= {name: version(name) for name in _LIBRARIES}
        return self._html("provenance", versions=versions, hashes=self.paper.input_hashes())
