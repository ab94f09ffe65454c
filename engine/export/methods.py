"""A methods paragraph for a paper, from what a project holds."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from engine.export.labeled_takes import Checks, LabeledTakes, LabeledTier
from mocap_io.labels.guesses import guessed_share
from mocap_io.utils.names import listed
from mocap_io.version import VERSION

# By the words that cite each in the text.
REFERENCES = {
    "Fox et al., 2011": "Fox, E. B., Sudderth, E. B., Jordan, M. I. and Willsky, A. S. (2011)."
    " Joint modeling of multiple related time series via the beta process.",
    "Fox et al., 2014": "Fox, E. B., Hughes, M. C., Sudderth, E. B. and Jordan, M. I. (2014). Joint"
    " modeling of multiple time series via the beta process with application to motion capture"
    " segmentation. Annals of Applied Statistics, 8(3).",
    "Cohen, 1960": "Cohen, J. (1960). A coefficient of agreement for nominal scales. Educational"
    " and Psychological Measurement, 20(1).",
    "Fleiss, 1971": "Fleiss, J. L. (1971). Measuring nominal scale agreement among many raters."
    " Psychological Bulletin, 76(5).",
    "Clopper and Pearson, 1934": "Clopper, C. J. and Pearson, E. S. (1934). The use of confidence"
    " or fiducial limits illustrated in the case of the binomial. Biometrika, 26(4).",
}


class Methods(NamedTuple):
    """A paragraph, and the works that it cites."""

    paragraph: str
    references: tuple[str, ...]

    def __str__(self) -> str:
        return "\n\n".join([self.paragraph, *self.references])


def methods_of(labeled: LabeledTakes, validates: bool = False) -> Methods:
    """Say what was done, and how well it agrees with a person as far as that can be told."""
    checks = labeled.checks(validates)
    tiers = [
        t for t in labeled.tiers if t.name not in checks.raters and t.segments["behavior"].any()
    ]
    sentences = [*_takes(labeled)]
    for tier in tiers:
        sentences += [f'The tier "{tier.name}" was labelled as follows.'] * (len(tiers) > 1)
        sentences += [*_labels(tier), *_accuracy(tier.name, checks)]
    sentences += [*_events(labeled), *_raters(checks)]
    paragraph = " ".join(sentences)
    return Methods(paragraph, tuple(text for key, text in REFERENCES.items() if key in paragraph))


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _length(seconds: float) -> str:
    return f"{seconds / 60:.1f} min" if seconds >= 120 else f"{seconds:.0f} s"


def _takes(labeled: LabeledTakes) -> Iterator[str]:
    takes = labeled.recordings
    rates = sorted({round(take.fps, 2) for take in takes})
    rate = f"{rates[0]:g}" + f" to {rates[-1]:g}" * (len(rates) > 1)
    formats = [name for name, _ in Counter(take.format for take in takes).most_common() if name]
    facts = [_length(sum(take.seconds for take in takes)), *formats[:3], f"{rate} Hz"]
    count = _counted(len(takes), "take")
    yield f"We labelled {count} ({', '.join(facts)}) with mocapseg {VERSION}."
    if unstated := sum(not take.fps_stated for take in takes):
        yield f"The frame rate of {_counted(unstated, 'take')} was not taken from the file."


def _labels(tier: LabeledTier) -> Iterator[str]:
    rows, fit = tier.segments, tier.fit
    seconds = rows["end_s"] - rows["start_s"]
    if fit:
        summary = fit.summary()
        version = f", version {fit.version}" if fit.version not in ("", VERSION) else ""
        yield (
            "A beta-process autoregressive hidden Markov model (Fox et al., 2011; Fox et al., 2014)"
            f" was fitted to {_counted(len(summary['recordings']), 'take')} (recipe"
            f' "{summary["recipe"]}", {_counted(summary["chains"], "chain")} of'
            f" {_counted(fit.iterations, 'iteration')}, {summary['rate']:g} steps a second, seed"
            f" {summary['seed']}{version}), and gave {_counted(summary['behaviors'], 'behaviour')}."
        )
    if checked := float(seconds @ rows["checked"]):
        takes = _counted(rows["recording"][rows["checked"] > 0].nunique(), "take")
        yield f"A person set or confirmed the labels of {_length(checked)} in {takes}."
    if rows["propagated"].any():
        yield "A classifier that learnt from the person's labels and names labelled other frames."
    used = [each for each in tier.behaviors.values() if each.seconds]
    names = f" ({listed([each.label for each in used], 20)})" * all(each.name for each in used)
    share = guessed_share(rows)
    percent = "none" if not share else "all" if share == 1 else f"{min(max(share, 0.01), 0.99):.0%}"
    yield (
        f"The result has {_counted(len(used), 'behaviour')}{names} in"
        f" {_counted(int((rows['behavior'] > 0).sum()), 'segment')}; {percent} of the labelled time"
        " is automatic and unchecked."
    )


def _accuracy(tier: str, checks: Checks) -> Iterator[str]:
    if (found := checks.validations.get(tier)) and found.enough:
        (low, high), f1 = found.interval, found.summary.at["mean_f1", "value"]
        yield (
            f"In {found.folds}-fold cross-validation by {found.left_out} (n = {found.groups}),"
            f" automatic labels agreed with the person's at a kappa of {found.kappa:.2f} (Cohen,"
            f" 1960; 95% bootstrap interval {low:.2f} to {high:.2f}), with a mean F1 of {f1:.2f}."
        )
    if (spots := checks.spot_checks.get(tier)) and spots.answered:
        low, high = spots.interval
        unclear = f" At {spots.unclear} more the person could not tell." * bool(spots.unclear)
        yield (
            f"At {_counted(spots.answered, 'random moment')}, named by a person who was not shown"
            f" the automatic label, that label was right in {spots.share:.0%} (95% interval"
            f" {low:.0%} to {high:.0%}; Clopper and Pearson, 1934).{unclear}"
        )


def _events(labeled: LabeledTakes) -> Iterator[str]:
    events = labeled.events
    if len(events):
        found = int(events["found"].sum()) if "found" in events else 0
        how = f", and {found:,} were found from those" * bool(found)
        yield f"{_counted(len(events) - found, 'point event')} came from a person or a file{how}."


def _raters(checks: Checks) -> Iterator[str]:
    if found := checks.agreement:
        cited = "Cohen, 1960" if len(found.raters) == 2 else "Fleiss, 1971"
        yield (
            f"On the {_length(found.takes['seconds'].sum())} that all {len(found.raters)} raters"
            f" labelled, they agreed frame by frame at a kappa of {found.kappa:.2f} ({cited}), with"
            " blank frames as a class."
        )
