"""Start a working folder: a starter paper file, or copies of the bundled papers."""

from pathlib import Path

from epirepro.errors import InputError, suggest
from epirepro.files import write_json, write_text
from epirepro.paper.locations import check_id
from epirepro.pipeline.manifest import PAPERS_FOLDER, find_papers

_PACKAGE = Path(__file__).parents[1]
_STARTER = Path(__file__).with_name("starter")
SCHEMA_FILE = Path("config/paper.schema.json")


def home() -> Path:
    """The folder of the Snakefile and the bundled papers: the checkout, or the wheel's copy."""
    bundled = _PACKAGE / "bundled"
    return bundled if (bundled / "Snakefile").is_file() else _PACKAGE.parents[1]


def example_ids() -> list[str]:
    return list(find_papers(home()))


def write_starter(paper_id: str) -> list[Path]:
    check_id(paper_id)
    paper, table = (
        (_STARTER / name).read_text(encoding="utf-8") for name in ("paper.yaml", "table_1.csv")
    )
    return _create(
        paper_id,
        {
            PAPERS_FOLDER / f"{paper_id}.yaml": paper.replace("PAPER_ID", paper_id),
            _tables_folder(paper_id) / "table_1.csv": table,
        },
    )


def copy_example(example: str, paper_id: str) -> list[Path]:
    check_id(paper_id)
    examples = find_papers(home())
    if example not in examples:
        raise InputError(f"there is no bundled paper `{example}`. {suggest(example, examples)}")
    old, new = (f"{_tables_folder(name).as_posix()}/" for name in (example, paper_id))
    text = examples[example].path.read_text(encoding="utf-8")
    files = {PAPERS_FOLDER / f"{paper_id}.yaml": text.replace(old, new)}
    for table in sorted((home() / old).glob("*.csv")):
        files[Path(new, table.name)] = table.read_text(encoding="utf-8")
    return _create(paper_id, files)


def _tables_folder(paper_id: str) -> Path:
    return Path("data/published", paper_id)


def _create(paper_id: str, files: dict[Path, str]) -> list[Path]:
    """Write all the files, or none if one would replace the user's work."""
    from epirepro.loading import json_schema

    twin = find_papers().get(paper_id)
    for path in [*files, *([twin.path] if twin else [])]:
        if path.exists():
            raise InputError(f"{path} exists already. Choose another id, or remove it.")
    # The paper file comes last, so that it never exists without its tables.
    for path, text in reversed(files.items()):
        write_text(path, text)
    write_json(SCHEMA_FILE, json_schema())
    return list(files)
