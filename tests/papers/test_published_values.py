"""The bundled papers against values from an independent computation."""

import re
from fractions import Fraction

import numpy as np
import pytest
from support import PAPER_IDS, bundled, bundled_verdicts

from epirepro import methods, reference
from epirepro.paper.curves import all_figure_data


def claims(paper_id):
    return bundled_verdicts(paper_id)[1]


def claim(paper_id, source, item, at=None):
    (found,) = (
        c for c in claims(paper_id) if (c.source, c.item) == (source, item) and at in (None, c.at)
    )
    return found


def at_time(model, time, method=None):
    times = [Fraction(time)]
    solution = methods.solve(model, method, times) if method else reference.solve(model, times)
    return [float(value.mid) for value in solution.rows[0]]


def table_rows(paper_id):
    return [c for c in claims(paper_id) if c.source.startswith("table")]


def test_all_43_numbered_figures_and_the_transfer_diagram_are_declared():
    numbers = {p: [int(k) for k in bundled(p).spec.figures if k.isdigit()] for p in PAPER_IDS}
    last = {"zika_taylor": 6, "dengue_cpem": 6, "zika_sir": 3, "zika_sterile": 24, "zika_groups": 4}
    assert {p: sorted(numbers[p]) for p in last} == {p: [*range(1, n + 1)] for p, n in last.items()}
    assert bundled("zika_groups").figures["transfer"].kind == "flow"


@pytest.mark.parametrize(
    ("paper_id", "failing"),
    [
        ("dengue_cpem", "cpem_is_fourth_order eta_raises_mosquitoes eta_infects_humans"),
        ("zika_groups", "men_stay_uninfected"),
        ("zika_sir", ""),
        (
            "zika_sterile",
            """infection_dies_out lipschitz_constants_below_one r0_under_control
            mosquitoes_reach_their_bound""",
        ),
        ("zika_taylor", "series_agrees_to_100"),
    ],
)
def test_just_these_statements_fail(paper_id, failing):
    verdicts = {c.item: c.verdict for c in claims(paper_id) if c.kind == "statement"}
    assert list(verdicts.values()).count("match") >= 3
    assert [key for key, verdict in verdicts.items() if verdict == "differs"] == failing.split()


@pytest.mark.parametrize(("paper_id", "count"), [("zika_taylor", 128), ("dengue_cpem", 294)])
def test_every_cell_is_judged_and_every_reference_proved(paper_id, count):
    rows = table_rows(paper_id)
    assert len(rows) == count
    assert "uncheckable" not in {row.verdict for row in rows}
    assert {row.basis for row in rows if row.kind == "cell"} == {"proved"}


class TestZikaTaylor:
    def test_derivatives(self):
        computed = [float(claim("zika_taylor", "eq_9", state).computed) for state in ("S_h", "I_h")]
        assert computed == pytest.approx([-7.1301608e-5, 7.1480808e-5], abs=1e-12)

    def test_reference(self):
        expected = [786.46966350, 210.73592904, 598.87600511, 300.16466658]
        assert at_time(bundled("zika_taylor").model, 1) == pytest.approx(expected, abs=5e-9)

    def test_the_numerical_column_is_less_accurate_than_the_series(self):
        numerical, series = (claim("zika_taylor", "table_3", name, "1") for name in ("Num.", "TSM"))
        assert abs(float(numerical.true_error)) == pytest.approx(4.1e-6, abs=5e-8)
        assert numerical.verdict != "match" == series.verdict

    def test_both_forms_of_nhpm_and_the_series_at_100(self):
        paper = bundled("zika_taylor")
        tsm, frozen, linear = paper.labelled_methods().values()
        assert at_time(paper.model, 1, linear)[0] == pytest.approx(786.525028, abs=5e-7)
        assert at_time(paper.model, 1, frozen)[0] == pytest.approx(786.427164, abs=5e-7)
        assert at_time(paper.model, 100, tsm)[0] == pytest.approx(103.394, abs=5e-4)
        assert at_time(paper.model, 100)[0] == pytest.approx(116.366, abs=5e-4)
        assert claim("zika_taylor", "statements", "series_agrees_to_100").verdict == "differs"

    def test_the_formulas_that_differ(self):
        rows = [c for c in claims("zika_taylor") if c.kind == "formula" and c.verdict == "differs"]
        assert [(c.source, c.item) for c in rows] == [
            ("eq_4", "I_h"),
            *(("eq_18", state) for state in ("S_h", "I_h", "S_m")),
        ]

    def test_the_closed_forms_follow_the_frozen_terms(self):
        verdicts = [c.verdict for c in claims("zika_taylor") if c.source == "eq_19_22"]
        assert len(verdicts) == 12
        assert set(verdicts) <= {"match", "close"}


class TestDengue:
    def test_reference(self):
        expected = [4.9867423, 5.6058102, 3.6094627, 1.5956697, 1.5983451, 2.2434158, 1.1408130]
        assert at_time(bundled("dengue_cpem").model, 1) == pytest.approx(expected, abs=5e-8)

    @pytest.mark.parametrize(("source", "largest"), [("table_2", 1.3e-4), ("table_4", 3.3e-4)])
    def test_distance_from_the_reference(self, source, largest):
        errors = [abs(float(c.true_error)) for c in table_rows("dengue_cpem") if c.source == source]
        assert max(errors) == pytest.approx(largest, abs=5e-6)

    def test_the_series(self):
        assert float(claim("dengue_cpem", "eq_4_14_20", "E_M", "2").computed) == -1.792285375
        rows = [c for c in claims("dengue_cpem") if c.source == "eq_4_14_20"]
        assert len(rows) == 61
        assert {c.item for c in rows if c.verdict == "differs"} == {"E_M", "I_M"}

    def test_table_3_evaluates_the_series_with_their_faults(self):
        assert {c.verdict for c in claims("dengue_cpem") if c.source == "table_3"} == {"match"}
        error = claim("dengue_cpem", "table_3", "E_M", "1.00").true_error
        assert float(error) == pytest.approx(0.13034 - 2.2434158, abs=1e-5)

    def test_the_derivations(self):
        causes = [c.cause for c in claims("dengue_cpem") if c.source == "eq_4_10"]
        assert causes == ["the sign is reversed"] * 7
        for source in ("eq_3_5", "eq_3_10"):
            assert claim("dengue_cpem", source, "formula").verdict == "differs"

    def test_the_average_is_off_but_its_statement_stands(self):
        average = claim("dengue_cpem", "table_6", "E_M", "average")
        assert (average.verdict, round(float(average.computed), 3)) == ("differs", 18.968)
        assert claim("dengue_cpem", "statements", "tam_error_below_18").verdict == "match"

    def test_raising_eta_lowers_both_mosquito_classes(self):
        row = claim("dengue_cpem", "statements", "eta_raises_mosquitoes")
        exposed, fewer_exposed, infected, fewer = map(float, re.findall(r"= ([^;]+)", row.computed))
        assert row.verdict == "differs"
        assert fewer_exposed < exposed
        assert fewer < infected


class TestZikaSir:
    def test_constant_rate(self):
        model = bundled("zika_sir").model
        susceptible, infected, removed = at_time(model, 100)
        assert infected == pytest.approx(0.64252744662, abs=5e-12)
        assert susceptible == pytest.approx(0.6255 * np.exp(-0.011 * removed / 1.22e-7), rel=1e-13)
        assert at_time(model, "46.68075")[1] < 0.5 < at_time(model, "46.68085")[1]

    def test_more_steps_down_leave_fewer_infected(self):
        (panel,) = all_figure_data(bundled("zika_sir"))["fig2"]["panels"]
        constant, at_5, at_10, *_ = (curve["values"][-1] for curve in panel["curves"])
        assert at_5 < at_10 < constant


class TestZikaSterile:
    def test_the_series_is_judged_against_the_stated_start(self):
        start = claim("zika_sterile", "eq_7", "S_zv", "0")
        assert (start.printed, start.computed, start.verdict) == ("500", "1000", "differs")

    def test_the_recurrence(self):
        rows = [c for c in claims("zika_sterile") if c.source.startswith("recurrence")]
        wrong = [(c.item, c.at) for c in rows if c.verdict != "match"]
        assert [item for item, at in wrong if at == "terms and signs"] == ["S_zv", "E_hz"]
        assert [item for item, at in wrong if at == "sums over m"] == ["S_h", "S_zv", "E_zv"]

    def test_statements(self):
        verdicts = {c.item: c for c in claims("zika_sterile") if c.kind == "statement"}
        # The times are from SciPy, apart from the project.
        for key, time in (("sterile_males_help", "105"), ("both_beat_either", "122")):
            assert verdicts[key].verdict == "close"
            assert f"holds up to t = {time}," in verdicts[key].detail
        assert verdicts["asymptomatic_cases_spread"].verdict == "close"
        assert verdicts["series_is_comparable"].verdict == "match"
        assert "up to t = 0.0066" in verdicts["series_is_comparable"].detail
        assert float(verdicts["lipschitz_constants_below_one"].computed.split("= ")[1]) > 150
        assert verdicts["infection_dies_out"].computed == "R0 = 26.89765"

    def test_only_what_rests_on_the_printed_point_differs(self):
        verdicts = {
            source: {c.verdict for c in claims("zika_sterile") if c.source == source}
            for source in ("disease_free", "V", "V_inverse", "R0")
        }
        assert verdicts["V"] == verdicts["V_inverse"] == {"match"}
        assert "differs" in verdicts["disease_free"] & verdicts["R0"]
