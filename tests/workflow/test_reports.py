"""The five bundled papers from end to end, and a sixth whose text tries to be markup."""

import csv
import re
import shutil
from functools import cache

import nbformat
import pytest
from support import PAPER_IDS, bundled

MARKUP = "<script>alert(1)</script><img src=//x.invalid/a> $$ {{ 7*7 }} \\\\frac"
UNRULY = f"""
title: &text '{MARKUP}'
citation: {{authors: *text, doi: 'javascript:alert(1)"><b>'}}
summary: *text
model:
  equations: {{x: -k*x}}
  parameters: {{k: 1}}
  initial: {{x: 1}}
  labels: {{x: *text}}
  assumptions: [a]
assumptions: {{a: {{text: *text, reason: *text}}}}
readings: {{r: {{label: *text, reason: *text}}}}
printed:
  eq_1: {{kind: series, label: *text, note: *text, series: {{x: 1 - 1.000t - 0.500000t^2}}}}
statements:
  s: {{text: '=1+1 {MARKUP}', source: *text, quantities: {{q: {{of: x}}}}, holds: q > 1}}
figures: {{1: {{caption: *text}}}}
coverage: {{'<b>': *text}}
"""
PAGES = ["index", *PAPER_IDS, "unruly"]
TEXT_OUTSIDE_CODE = """() => {
    const body = document.body.cloneNode(true);
    body.querySelectorAll('pre').forEach(block => block.remove());
    return body.textContent;
}"""

A4_TEXT_WIDTH = 680  # pixels, within margins of 15 mm
PAST_THE_MARGIN = """() => [...document.querySelectorAll('table, math, img, pre, p')]
    .filter(element => element.getBoundingClientRect().right > window.innerWidth + 1)
    .map(element => element.textContent.slice(0, 60))"""


@pytest.fixture(scope="module")
def built(bundled_checkout):
    bundled_checkout.write("config/papers/unruly.yaml", UNRULY)
    bundled_checkout.snakemake()
    return bundled_checkout.folder


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=quiet)


@pytest.fixture(scope="module")
def open_page(built, browser):
    """Each page is loaded once and then resized, so a test must leave it as it is."""
    context = browser.new_context(offline=True)

    @cache
    def loaded(name):
        page = context.new_page()
        troubles = []
        url = (built / "notebooks" / "executed" / f"{name}.html").as_uri()
        page.on("request", lambda r: r.url == url or r.url[:5] == "data:" or troubles.append(r.url))
        for event in ("requestfailed", "pageerror", "console", "dialog"):
            page.on(event, lambda happening: troubles.append(happening))
        page.goto(url)
        return page, troubles

    def opened(name, width, height=800):
        page, troubles = loaded(name)
        page.set_viewport_size({"width": width, "height": height})
        assert page.evaluate("window.innerWidth") == width
        assert troubles == []
        return page

    yield opened
    context.close()


@pytest.mark.parametrize("paper_id", PAPER_IDS)
def test_a_paper_has_its_figures_as_files_inline_and_as_one_pdf(built, paper_id):
    paper, figures = bundled(paper_id), built / "figures" / paper_id
    assert {path.stem for path in figures.glob("*.png")} == set(paper.figures)
    pages = re.findall(rb"/Type /Page\b", (figures / "all.pdf").read_bytes())
    assert len(pages) == (len(paper.spec.figures) or len(paper.figures))
    notebook = nbformat.read(built / "notebooks" / "executed" / f"{paper_id}.ipynb", 4)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output for output in outputs if "data" not in output] == []
    assert sum("image/png" in output.data for output in outputs) > len(paper.figures)


@pytest.mark.parametrize("width", [360, 1280])
@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_self_contained_typeset_and_fits_its_width(open_page, name, width):
    page = open_page(name, width)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("[...document.images].every(i => i.naturalWidth && i.alt)")
    anchors = page.locator("a[href^='#']").evaluate_all("links => links.map(a => a.hash.slice(1))")
    assert set(anchors) <= set(page.locator("[id]").evaluate_all("all => all.map(e => e.id)"))
    text = page.evaluate(TEXT_OUTSIDE_CODE).replace(MARKUP, "")
    assert not re.findall(r"\\[A-Za-z]+|\$|[_^]\{|PaperReport|report\.\w+\(", text)


def test_the_front_page_shows_every_bundled_paper_in_one_screen(open_page):
    page = open_page("index", 1280)
    for paper_id in PAPER_IDS:
        assert page.locator(f".paper a[href='{paper_id}.html']").count() == 1
    for card in page.locator(".paper").all():
        assert card.locator("img").count() == card.locator("p").count() == 1
        assert bottom(card) <= 800


def bottom(element):
    box = element.bounding_box()
    return box["y"] + box["height"]


@pytest.mark.parametrize("paper_id", PAPER_IDS)
def test_the_first_screen_has_the_verdict_and_the_key_figure(open_page, paper_id):
    page = open_page(paper_id, 1280)
    assert "What holds" in page.inner_text(".digest")
    assert bottom(page.locator(".first")) <= 800
    assert page.locator(".gallery img").first.bounding_box()["y"] < 2 * 800
    page = open_page(paper_id, 390, 844)
    assert 0 < bottom(page.locator(".brief")) < bottom(page.locator(".first img")) <= 844


@pytest.mark.parametrize("paper_id", PAPER_IDS)
def test_a_finding_shows_its_rows_hides_our_internals_and_is_linked_both_ways(open_page, paper_id):
    page = open_page(paper_id, 1280)
    for finding in page.locator("article.finding").all():
        assert finding.locator(".shown :is(table, .forms)").count()
        assert not re.search("Tested as|printed digits", finding.inner_text())
        places = finding.locator("a").evaluate_all("links => links.map(a => a.hash)")
        assert places
        assert page.locator(f"a[href='#{finding.get_attribute('id')}']").count()


@pytest.mark.parametrize("name", PAGES)
def test_a_page_prints_whole_and_within_the_margins(open_page, name):
    page = open_page(name, A4_TEXT_WIDTH)
    page.emulate_media(media="print")
    try:
        assert page.evaluate(PAST_THE_MARGIN) == []
        hidden = "all => all.filter(e => !e.checkVisibility()).length"
        assert page.locator("details > :not(summary), img").evaluate_all(hidden) == 0
    finally:
        page.emulate_media(media="null")


def test_the_pdf_has_every_figure_and_no_page_to_spare(open_page):
    page = open_page("zika_sir", A4_TEXT_WIDTH)
    pdf = page.pdf(format="A4")
    pictures = set(page.locator("img").evaluate_all("all => all.map(image => image.src)"))
    assert pdf.count(b"/Subtype /Image") >= len(pictures)
    assert 3 <= len(re.findall(rb"/Type /Page\b", pdf)) <= 10


def test_differing_digits_are_marked(open_page):
    cell = open_page("dengue_cpem", 1280).locator(".digits td.differs", has_text="17.282602")
    assert cell.locator("mark").inner_text() == "7.282602"
    assert "≠" in cell.inner_text()


def test_a_papers_text_stays_text(built, open_page):
    page = open_page("unruly", 1280)
    assert page.title() == page.inner_text("h1") == MARKUP
    assert page.locator("script, a[href^=javascript]").count() == 0
    with (built / "data/results/unruly/claims.csv").open(newline="") as file:
        assert list(csv.DictReader(file))[-1]["printed"].startswith("'=1+1")


def test_the_notebook_reruns_with_other_parameters_and_keeps_stored_results(built):
    from epirepro.pipeline.notebook import executed

    claims = built / "data/results/unruly/claims.csv"
    before = claims.read_bytes()
    parameters = {"paper_id": "unruly", "changes": {"k": 3}}
    notebook = executed(built / "notebooks/paper.ipynb", parameters, built / "notebooks/executed")
    assert "4.500000" in nbformat.writes(notebook)  # the coefficient k^2/2
    assert claims.read_bytes() == before
