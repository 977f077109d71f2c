from epirepro.render.accuracy import draw_work


def measured(**ladders):
    methods = {
        name: {
            "label": name,
            "kind": "formula",
            "rungs": [{"work": cost * k, "error": error} for k, error in enumerate(errors, 1)],
        }
        for name, (cost, errors) in ladders.items()
    }
    return {"span": 1, "methods": methods}


def test_equal_methods_are_drawn_once_under_all_their_names():
    series, other = [0.1, 0.01, 0.001], [0.2, 0.1]
    first = measured(A=(30, series[:2]), B=(10, series), C=(20, other), D=(5, series[:1]))
    second = measured(A=(30, series), B=(10, series), C=(20, series), D=(5, series[:1]))
    figure = draw_work([("one", first, "formula"), ("two", second, "formula")])
    assert [text.get_text() for text in figure.legends[0].texts] == ["A = B", "C", "D"]
    assert [len(ax.lines) for ax in figure.axes] == [3, 2]
    assert list(figure.axes[0].lines[0].get_xdata()) == [10, 20, 30]
    assert figure.texts[0].get_text() == "On two, also A = C."
