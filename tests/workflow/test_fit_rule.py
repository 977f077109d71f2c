"""The workflow on a paper with a `fit` section."""

import json

import pytest

# x = 1/(1 - a t), so within these bounds it blows up by t = 1.
PAPER = """\
model: {equations: {x: a x^2}, parameters: {a: null}, initial: {x: 1}}
fit: {file: n.csv, observe: {<b>n</b>: x}, free: {a: [1, 3]}, starts: 2}
"""


def test_a_failed_fit_leaves_the_report_whole_and_new_counts_rerun_it(new_checkout):
    checkout = new_checkout()
    checkout.write("config/papers/burst.yaml", PAPER)
    checkout.write("config/papers/n.csv", "t,<b>n</b>\n1,2\n2,NA\n3,5\n")
    checkout.snakemake("notebooks/executed/burst.html")
    page = (checkout.folder / "notebooks/executed/burst.html").read_text()
    assert "cannot be solved from any" in page
    assert "Versions and inputs" in page
    assert "Left out of &lt;b&gt;n&lt;/b&gt;" in page

    checkout.write("config/papers/n.csv", "t,<b>n</b>\n0.1,1.25\n0.2,1.667\n0.3,2.5\n")
    checkout.snakemake("figures/burst/fit.png")
    fit = json.loads((checkout.folder / "data/results/burst/fit.json").read_text())
    assert fit["parameters"]["a"]["value"] == pytest.approx(2, abs=0.001)
