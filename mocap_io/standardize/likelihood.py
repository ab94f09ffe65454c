"""A pose estimator's likelihoods: a point that it was unsure of is a gap.

What the file has in those gaps is kept among the extra columns, so that the threshold can be
changed without the file.
"""

import re
from dataclasses import replace

import numpy as np

from mocap_io.readers.table.headings import likelihood
from mocap_io.recording import Recording
from mocap_io.standardize.points_from_columns import coordinate_columns
from mocap_io.utils.arrays import Floats

NOTE = "Points whose likelihood is under"
# DeepLabCut's own cutoff, MediaPipe's, and SLEAP's threshold for a peak.
_FOR_PROBABILITIES, _FOR_VISIBILITIES, _FOR_SCORES = 0.6, 0.5, 0.2
_UNFILTERED = " (unfiltered)"


def has_likelihoods(take: Recording) -> bool:
    """Whether the take has a likelihood, score or visibility for any of its points."""
    return bool(_likelihoods(take))


def min_likelihood_of(take: Recording) -> float | None:
    """The threshold that is in force, or None for a take without likelihoods."""
    found = (re.match(rf"{NOTE} (\S+)", note) for note in take.notes)
    return next((float(match[1]) for match in found if match), None)


def with_min_likelihood(take: Recording, threshold: float | None, conversion: Floats) -> Recording:
    """The take with gaps where, and only where, a point's likelihood is under the threshold.

    Args:
        take: a table with points.
        threshold: from 0 to 1, or None for what is usual for the kind of likelihood.
        conversion: the matrix that takes the columns' coordinates to the points'.
    """
    if not (likelihoods := _likelihoods(take)):
        return take
    if threshold is None:
        threshold = _default(likelihoods)
    points, columns, extras = take.points.copy(), take.columns.copy(), dict(take.extra_columns)
    hidden = seen = 0
    for point, own in coordinate_columns(take).items():
        if point not in likelihoods:
            continue
        keys = [take.column_names[at] + _UNFILTERED for at in own]
        values = np.column_stack(
            [extras.pop(key, columns[:, at]) for key, at in zip(keys, own, strict=True)]
        )
        is_seen = ~np.isnan(values[:, 0])
        is_low = is_seen & (likelihoods[point][1] < threshold)
        if is_low.any():
            extras |= dict(zip(keys, values.T.copy(), strict=True))
        values[is_low] = np.nan
        columns[:, own] = values
        points[:, take.point_names.index(point)] = values @ conversion[: len(own)]
        hidden, seen = hidden + is_low.sum(), seen + is_seen.sum()
    note = (
        f"{NOTE} {threshold:g} are gaps: {hidden / max(seen, 1):.1%} of all. "
        "The minimum likelihood can be changed (--min-likelihood)."
    )
    notes = (*(each for each in take.notes if not each.startswith(NOTE)), note)
    return replace(take, points=points, columns=columns, extra_columns=extras, notes=notes)


def likelihood_columns(take: Recording) -> dict[str, dict[str, Floats]]:
    """For each point with a likelihood, the extra columns from which its gaps can be made anew."""
    places, extras = coordinate_columns(take), take.extra_columns
    found: dict[str, dict[str, Floats]] = {}
    for name, values in extras.items():
        if (owner := likelihood(name)) and owner[0] in places and owner[0] not in found:
            keys = {take.column_names[at] + _UNFILTERED: at for at in places[owner[0]]}
            unfiltered = {key: extras.get(key, take.columns[:, at]) for key, at in keys.items()}
            found[owner[0]] = {name: values, **unfiltered}
    return found


def _default(likelihoods: dict[str, tuple[str, Floats]]) -> float:
    """A score is the height of a peak, and 0.4 may be a good one. Some are probabilities under
    another name, which shows in their crowding at 1."""
    kinds, columns = zip(*likelihoods.values(), strict=True)
    if kinds[0] in ("visibility", "vis", "v"):
        return _FOR_VISIBILITIES
    is_crowded = np.median([np.nanmedian(column) for column in columns]) > 0.98
    return _FOR_PROBABILITIES if kinds[0] == "likelihood" or is_crowded else _FOR_SCORES


def _likelihoods(take: Recording) -> dict[str, tuple[str, Floats]]:
    """The kind and the values for each point. A column that is all zeros was never filled in."""
    found: dict[str, tuple[str, Floats]] = {}
    for name, values in take.extra_columns.items():
        if (owner := likelihood(name)) and (values > 0).any():
            point, kind = owner
            if (point := point or "point") in take.point_names:
                found.setdefault(point, (kind, values))
    return found
