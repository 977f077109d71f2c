"""Copy the README's figure and rewrite its scoreboard, from the results. Run by `make readme`."""

import re
import shutil
from pathlib import Path

from epirepro.audit.claim import VERDICTS, tally
from epirepro.files import write_text
from epirepro.pipeline.manifest import find_papers
from epirepro.report.results import Results, paper_by_id

README = Path("README.md")
FIGURE = Path("figures/zika_taylor/fig2.png")


def scoreboard() -> str:
    rows = [["paper", "by", *VERDICTS], ["---", "---", *["---:"] * len(VERDICTS)]]
    for paper_id, manifest in find_papers().items():
        paper = paper_by_id(paper_id)
        first_author = re.split(",| and ", paper.spec.citation.authors)[0]
        counts = tally(Results.stored(paper).claims).values()
        link = f"[{paper_id}]({manifest.path.as_posix()})"
        rows.append([link, f"{first_author} et al.", *map(str, counts)])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


if __name__ == "__main__":
    shutil.copyfile(FIGURE, "docs/figure.png")
    text = README.read_text(encoding="utf-8")
    write_text(README, re.sub(r"(?m)^\| paper \|.*\n(\|.*\n)*", lambda _: scoreboard(), text))
