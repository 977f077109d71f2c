import pytest

from epirepro.ensemble import run_shard, summarise
from epirepro.loading import load_paper


@pytest.fixture(params=["heyoka", "NumPy"])
def engine(request, monkeypatch):
    """Run the test on each path. Its value is the name that the summary gives."""
    if request.param == "heyoka":
        pytest.importorskip("heyoka")
    monkeypatch.setenv("EPIREPRO_ENGINE", request.param.lower())
    return request.param


@pytest.fixture
def summary_of(write_paper, engine):
    def summary(text, draws=64):
        paper = load_paper(write_paper(text))
        return summarise(paper, [run_shard(paper, 0, 1, draws=draws)], draws)

    return summary
