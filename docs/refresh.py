"""Renew the README's picture of a report, and its scoreboard. Run by `make readme`."""

import io
import re
import shutil
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from epirepro.audit.claim import VERDICTS, tally
from epirepro.files import write_text
from epirepro.pipeline.manifest import find_papers
from epirepro.report.results import Results, paper_by_id

README = Path("README.md")
REPORT, PICTURE = Path("notebooks/executed/zika_sterile.html"), Path("docs/report.png")
BROWSERS = ("chromium", "chromium-browser", "google-chrome")


def photograph() -> None:
    """The report down to the end of its first part, in few colours to keep the file small."""
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        sys.exit("The README's picture needs Chromium on the path.")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking"]
        browser = playwright.chromium.launch(executable_path=executable, args=quiet)
        page = browser.new_page(viewport={"width": 1184, "height": 800}, offline=True)
        page.goto(REPORT.resolve().as_uri())
        height = page.locator(".first").evaluate("part => part.getBoundingClientRect().bottom")
        png = page.screenshot(clip={"x": 0, "y": 0, "width": 1184, "height": height + 4})
    image = Image.open(io.BytesIO(png)).convert("RGB")
    image.quantize(64, Image.Quantize.FASTOCTREE).save(PICTURE, optimize=True)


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
    photograph()
    text = README.read_text(encoding="utf-8")
    write_text(README, re.sub(r"(?m)^\| paper \|.*\n(\|.*\n)*", lambda _: scoreboard(), text))
