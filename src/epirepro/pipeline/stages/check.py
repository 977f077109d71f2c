"""Check a paper file. Every other stage waits for this, so a wrong file removes no result."""

from pathlib import Path

from epirepro.files import write_text
from epirepro.loading import load_paper


def run(file: Path, stamp: Path) -> None:
    hashes = load_paper(file).input_hashes()
    write_text(stamp, "".join(f"{digest}  {name}\n" for name, digest in hashes.items()))
