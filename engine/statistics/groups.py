"""Differences between groups of takes. The unit is the performer or the take, never the frame."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from engine.statistics.compared import measured
from engine.statistics.permutation import Difference, permutation_test
from engine.statistics.signal_curves import SIDE
from engine.statistics.source import Attributes, Source, attributes_of
from mocap_io.errors import InputError
from mocap_io.utils.names import listed

TAKE = "take"
PERFORMER_ATTRIBUTES = ("performer", "participant", "subject", "person", "actor", "animal")
MAX_GROUPS = 6  # every pair is compared, and each costs power
LEVEL = 0.05


class Units(NamedTuple):
    """What a comparison is made from.

    Attributes:
        values: a column for each behaviour, and a row for each (group, unit): the mean over that
            unit's takes in that group.
        by, measure, groups: as chosen.
        unit: the attribute that names the units, or "take".
        notes: sentences about takes that were left out or counted alone.
    """

    values: pd.DataFrame
    by: str
    measure: str
    groups: tuple[str, ...]
    unit: str
    notes: tuple[str, ...]


def compare_groups(
    source: Source,
    by: str,
    measure: str = "share",
    *,
    groups: Sequence[str] | None = None,
    unit: str | None = None,
    attributes: Attributes | None = None,
    permutations: int = 9999,
    seed: int = 0,
    per: str | None = None,
    signal: str | None = None,
    event: str | None = None,
) -> pd.DataFrame:
    """Compare groups of takes, behaviour by behaviour.

    Args:
        source: a project, a tier, a fit or a label table.
        by: the attribute whose values are the groups, or "side" for left against right.
        measure: one of `MEASURES` or, for a project, of `definitions()`.
        groups: the values to compare, in order. By default all, sorted.
        unit: the attribute that says who performed, or "take". By default the first of
            `PERFORMER_ATTRIBUTES` that the takes have, and else the take.
        attributes: as for `per_take`.
        permutations: how many random arrangements to try, where there are too many to try all.
        seed: of those arrangements.
        per, signal, event: for a measure of motion, as for `measure`; `signal` may name a point.
            Gait is measured per cycle, zones per take and all else per bout, unless `per` is given.

    Returns:
        A row for each pair of groups and behaviour: `label`, `measure`, `group_a`, `group_b`,
        `unit`, `n_a`, `n_b`, `mean_a`, `mean_b`, `difference` (b less a), its 95% interval `low`
        and `high`, and `p`. `low_corrected`, `high_corrected` and `p_corrected` hold for all the
        rows at once. `attrs["notes"]` has sentences that a reader should see.
    """
    table = measured(source, measure, per, signal, event)
    known = attributes_of(source, table["recording"].unique().tolist(), attributes)
    units = unit_values(table, known, by, measure, groups, unit)
    result = compare_units(units, permutations, seed)
    result.attrs["title"] = table.attrs["title"]
    return result


def unit_values(
    table: pd.DataFrame,
    known: pd.DataFrame,
    by: str,
    measure: str,
    groups: Sequence[str] | None,
    unit: str | None,
) -> Units:
    """Average what `measured` gives within each take, and then over each unit's takes.

    `known` has the takes' attributes. The other arguments are those of `compare_groups`.
    """
    takes, labels, notes = table["recording"], table["label"], list(table.attrs["notes"])
    if by == SIDE and (by not in known) and (table[SIDE] != "").any():
        group = table[SIDE]
    else:
        group = takes.map(attribute_values(known, by))
        labels = (table[SIDE] + " " + labels).str.lstrip() if table[SIDE].any() else labels
    if notes and group.nunique() == 1:
        raise InputError(f"Only one {by} has a value to compare. {' '.join(notes)}")
    chosen = _chosen_groups(group, by, groups)
    if unit is None:
        unit = performer_attribute(known.drop(columns=by, errors="ignore")) or TAKE
    is_take = unit in (TAKE, by)
    who = pd.Series("", takes.index) if is_take else takes.map(attribute_values(known, unit))

    used = group.isin(chosen)
    if left_out := takes[group == ""].unique().tolist():
        notes.append(f"Left out for having no {by}: {listed(left_out)}.")
    if not is_take and (alone := takes[used & (who == "")].unique().tolist()):
        notes.append(f"Each counted as a unit of its own, for having no {unit}: {listed(alone)}.")
    rows = table.assign(group=group, unit=who.where(who != "", "take " + takes), label=labels)
    keys = ["group", "unit", "label"]
    in_takes = rows[used].groupby([*keys, "recording"])["value"].agg(table.attrs["average"])
    means = in_takes.groupby(keys).mean()
    values = means.unstack("label").reindex(columns=labels.unique())
    return Units(values, by, measure, chosen, TAKE if is_take else unit, tuple(notes))


def compare_units(units: Units, permutations: int = 9999, seed: int = 0) -> pd.DataFrame:
    """Test each pair of groups. The arguments and the result are those of `compare_groups`."""
    if permutations < 1 or seed < 0:
        raise InputError("Give at least one permutation, and a seed from 0 up.")
    rng, pairs = np.random.default_rng(seed), list(combinations(units.groups, 2))
    results = []
    for first, second in pairs:
        a, b = units.values.loc[first].align(units.values.loc[second], axis=0)
        results.append(permutation_test(a.to_numpy(), b.to_numpy(), permutations, rng))
    tests = max(sum(int(np.isfinite(result.p).sum()) for result in results), 1)
    parts = [_rows(units, *both, len(pairs), tests) for both in zip(pairs, results, strict=True)]
    table = pd.concat(parts, ignore_index=True)
    notes = list(units.notes)
    smallest = min(len(pairs) * min(result.smallest_p for result in results), 1)
    if table["p"].isna().all():
        notes.append(f"No test was made: each group needs at least two values, one a {units.unit}.")
    elif smallest > LEVEL:
        notes.append(
            f"The groups are too small to show a difference: counting each {units.unit} once, "
            f"no corrected p can be under {smallest:.2g}."
        )
    table.attrs["notes"] = tuple(notes)
    return table


def performer_attribute(attributes: pd.DataFrame) -> str | None:
    """Return the name of the attribute that says who performed, if there is one."""
    names = {str(name).casefold().removesuffix("id").strip(" _-"): name for name in attributes}
    return next((names[word] for word in PERFORMER_ATTRIBUTES if word in names), None)


def grouping_attributes(attributes: pd.DataFrame) -> list[str]:
    """List the attributes that can be compared by: a few values, each on more than one take."""
    counts = {name: column[column != ""].value_counts() for name, column in attributes.items()}
    usable = [
        name
        for name, count in counts.items()
        if 2 <= len(count) <= MAX_GROUPS and (count > 1).sum() >= 2
    ]
    return sorted(usable, key=lambda name: name == performer_attribute(attributes))


def attribute_values(attributes: pd.DataFrame, name: str) -> pd.Series:
    """Return one attribute of each take, or raise an `InputError` that lists those there are."""
    if name not in attributes:
        known = listed(list(attributes.columns))
        advice = f"use {known}" if known else "give the takes some attributes first"
        raise InputError(f"The takes have no attribute {name!r}; {advice}.")
    return attributes[name]


def _chosen_groups(group: pd.Series, by: str, groups: Sequence[str] | None) -> tuple[str, ...]:
    present = sorted(set(group) - {""})
    wanted = [groups] if isinstance(groups, str) else groups
    chosen = tuple(dict.fromkeys(map(str, present if wanted is None else wanted)))
    if unknown := [name for name in chosen if name not in present]:
        raise InputError(f"No take has {by} {listed(unknown)}; they have {listed(present)}.")
    if not 2 <= len(chosen) <= MAX_GROUPS:
        raise InputError(
            f"A comparison needs 2 to {MAX_GROUPS} groups, and {by} gives {len(chosen)}; "
            "choose the groups, or another attribute."
        )
    return chosen


def _rows(
    units: Units, pair: tuple[str, str], result: Difference, pairs: int, tests: int
) -> pd.DataFrame:
    difference = result.mean_b - result.mean_a
    margin = result.error * stdtrit(result.freedom, 1 - LEVEL / 2)
    wide_margin = result.error * stdtrit(result.freedom, 1 - LEVEL / 2 / tests)
    columns = {
        "label": units.values.columns,
        "measure": units.measure,
        "group_a": pair[0],
        "group_b": pair[1],
        "unit": units.unit,
        "n_a": result.n_a,
        "n_b": result.n_b,
        "mean_a": result.mean_a,
        "mean_b": result.mean_b,
        "difference": difference,
        "low": difference - margin,
        "high": difference + margin,
        "p": result.p,
        "low_corrected": difference - wide_margin,
        "high_corrected": difference + wide_margin,
        "p_corrected": np.minimum(pairs * result.p_corrected, 1),
    }
    return pd.DataFrame(columns)
