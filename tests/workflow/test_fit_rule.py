"""The workflow on a paper with a `fit` section."""

import json

PAPER = """\
model: {equations: {x: a x^2}, parameters: {a: 0.1}, initial: {x: 1}}
horizon: 3
fit: {file: n.csv, observe: {<b>n</b>: x}, free: {a: [%s, 2]}, starts: 2}
"""


def test_counts_are_an_input_and_a_failed_fit_leaves_the_report_whole(new_checkout):
    checkout = new_checkout()
    checkout.write("config/papers/good.yaml", PAPER % 0.01)
    checkout.write("config/papers/bad.yaml", PAPER % 1)  # it blows up before the last count
    checkout.write("config/papers/n.csv", "t,<b>n</b>\n1,1.12\n2,1.24\n3,1.43\n")
    checkout.snakemake("good", "notebooks/executed/bad.html")
    good, bad = (
        (checkout.folder / f"notebooks/executed/{name}.html").read_text()
        for name in ("good", "bad")
    )
    assert "consistent with the 3 counts" in good
    assert "<b>n</b>" not in good
    assert "cannot be solved from any" in bad
    assert "Versions and inputs" in bad
    assert (checkout.folder / "figures/good/fit.png").is_file()

    checkout.write("config/papers/n.csv", "t,<b>n</b>\n1,1.25\n2,1.66\n3,2.51\n")
    checkout.snakemake("data/results/good/fit.json")
    fit = json.loads((checkout.folder / "data/results/good/fit.json").read_text())
    assert abs(fit["parameters"]["a"]["value"] - 0.2) < 0.001  # x = 1/(1 - a t)
