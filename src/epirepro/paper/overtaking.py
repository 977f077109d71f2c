"""Where the curves of a panel change order."""

from itertools import combinations

import numpy as np

from epirepro.plotdata import PanelData, curve_values

_LEAST_LEAD = 0.002  # as a share of the panel's range. A smaller one cannot be seen.
_SAME_PLACE = 0.01  # as a share of each axis
_MOST = 4  # marks, past which curves that oscillate would be buried in them


def order_changes(panel: PanelData) -> list[tuple[float, float]]:
    """The first times and heights at which cases cross, or states if there is only one case."""
    times, found = np.array(panel["times"]), list[tuple[float, float]]()
    curves = [curve for curve in panel["curves"] if curve["method"] == 0]
    values = np.array([curve_values(curve) for curve in curves])
    if not np.isfinite(values).any():
        return []
    span = np.nanmax(values) - np.nanmin(values)
    for i, j in combinations(range(len(curves)), 2):
        if len(panel["cases"]) > 1 and curves[i]["state"] != curves[j]["state"]:
            continue
        lead = values[i] - values[j]
        clear = np.flatnonzero(np.abs(lead) > _LEAST_LEAD * span)
        for start in clear[:-1][np.diff(np.sign(lead[clear])) != 0]:
            after = start + int(np.argmax(lead[start:] * lead[start] <= 0))
            share = lead[after - 1] / (lead[after - 1] - lead[after])
            time = times[after - 1] + share * (times[after] - times[after - 1])
            found.append((float(time), float(np.interp(time, times, values[i]))))
    distinct: list[tuple[float, float]] = []
    near = _SAME_PLACE * np.array([times[-1], span])
    for point in sorted(found):
        if not any((np.abs(np.subtract(point, other)) < near).all() for other in distinct):
            distinct.append(point)
    return distinct[:_MOST]
