"""The cost of a rebuild on two cores, in units U of importing NumPy, pandas and pyplot."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from epirepro.pipeline.project import example_ids

EPIREPRO = [sys.executable, "-m", "epirepro"]
BUILD = [sys.executable, "-m", "snakemake", "--cores", "2"]
BUILD += ["--snakefile", str(Path(__file__).parents[2] / "Snakefile")]
REPEATS = 5


def seconds(command: list[str], folder: Path) -> float:
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def typical(measure: Callable[[], float]) -> float:
    return statistics.median(measure() for _ in range(REPEATS))


def with_papers(folder: Path, copies: int) -> Path:
    folder.mkdir()
    for example in example_ids():
        for copy in range(copies):
            seconds([*EPIREPRO, "new", f"{example}_{copy}", "--example", example], folder)
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the 50 papers")
    quick = parser.parse_args().quick
    with tempfile.TemporaryDirectory() as scratch:
        five = with_papers(Path(scratch, "five"), 1)
        imports = [sys.executable, "-c", "import numpy, pandas, matplotlib.pyplot"]
        unit = typical(lambda: seconds(imports, five))
        print(f"U = {unit:.2f} s")

        def show(what: str, taken: float, target: str) -> None:
            print(f"{what:44} {taken:7.2f} s {taken / unit:7.2f} U   {target}", flush=True)

        everything = seconds(BUILD, five)
        show("everything from nothing", everything, "target 100 U")
        figure = f"figures/{example_ids()[0]}_0/fig1.png"

        def redraw() -> float:
            (five / figure).unlink()
            return seconds([*BUILD, figure], five)

        show("one figure redrawn", typical(redraw), "target 4 U")
        show("nothing to do", typical(lambda: seconds(BUILD, five)), "target 2 U")
        (empty := Path(scratch, "Snakefile")).write_text("rule all:\n    input: []\n")
        bare = [*BUILD[:-1], str(empty)]
        show(
            "  of which Snakemake on an empty workflow",
            typical(lambda: seconds(bare, empty.parent)),
            "",
        )
        helped = typical(lambda: seconds([*EPIREPRO, "--help"], five))
        show("epirepro --help", helped, "target 0.3 U")
        if not quick:
            fifty = seconds(BUILD, with_papers(Path(scratch, "fifty"), 10))
            show("50 papers", fifty, f"{fifty / everything:.2f} times five; target 10")


if __name__ == "__main__":
    main()
