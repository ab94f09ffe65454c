"""The committee's learners. Each maps (steps, blocks, cues) features to log odds of the classes."""

from typing import Any, NamedTuple

import numpy as np

from engine.description.decoding import label_means
from engine.labeling.constants import LABELING
from engine.labeling.kernel_ridge import KernelRidge, balanced_sample, fit_kernel_ridge
from mocap_io.utils.arrays import Floats, Ints

LOG_ODDS = 8.0  # for a difference of one between two scores
SUPPORT, DIMENSIONS = 2000, 128
TREE_FEATURES = 900  # shared among the trees of one round, of which two classes need only one


class KernelLearner(NamedTuple):
    """Kernel ridge regression, in a metric that stresses what tells classes apart in any take."""

    center: Floats
    projection: Floats
    ridge: KernelRidge

    def log_odds(self, rows: Floats) -> Floats:
        """(steps, classes)."""
        points = (rows.reshape(len(rows), -1) - self.center) @ self.projection
        return LOG_ODDS * self.ridge.scores(points)


def fit_kernel_learner(
    features: Floats, chosen: Ints, classes: Ints, takes: Ints, count: int
) -> KernelLearner:
    """Learn from the `chosen` rows of the features, and the class and take of each of those."""
    kept = balanced_sample(classes, SUPPORT)
    rows, classes, takes = features[chosen[kept]], classes[kept], takes[kept]
    blocks = 1 / np.sqrt(rows.var(axis=0).sum(axis=1, keepdims=True) + 1e-6)
    flat = rows.reshape(len(rows), -1)
    center = flat.mean(axis=0)
    flat = flat - center
    weights = np.broadcast_to(blocks, rows.shape[1:]).ravel()
    weights = weights * (_relevance(flat, classes) + 1e-3) ** LABELING.relevance
    flat *= weights
    scale = np.sqrt(flat.var(axis=0).sum()) + 1e-6
    flat /= scale

    # Within-class covariance normalisation: shrink the ways in which takes differ within a class.
    cells = np.unique(classes * (takes.max() + 1) + takes, return_inverse=True)[1]
    styles, sizes = label_means(flat - label_means(flat, classes)[0][classes], cells)
    axes, variances = _principal_axes(styles * np.sqrt(sizes / len(flat)).astype("f4")[:, None])
    shrunk = axes * (1 - 1 / np.sqrt(1 + LABELING.style_weight * variances))
    flat -= flat @ shrunk @ axes.T

    components = _principal_axes(flat)[0]
    points = flat @ components
    spread = np.sqrt(points.var(axis=0).sum()) + 1e-6
    projection = (components - shrunk @ (axes.T @ components)) * (weights / scale / spread)[:, None]
    ridge = fit_kernel_ridge(
        points / spread, classes, count, LABELING.cue_sharpness, LABELING.cue_ridge
    )
    return KernelLearner(center, projection.astype(np.float32), ridge)


class TreeLearner(NamedTuple):
    """Boosted trees, which find the thresholds by which a behaviour is often defined."""

    columns: Ints
    trees: Any
    class_count: int

    def log_odds(self, rows: Floats) -> Floats:
        """(steps, classes)."""
        chances = np.zeros((len(rows), self.class_count), np.float32)
        chosen = rows.reshape(len(rows), -1)[:, self.columns]
        chances[:, self.trees.classes_] = self.trees.predict_proba(chosen)
        return np.log(chances + 1e-3)


def fit_tree_learner(rows: Floats, classes: Ints, count: int) -> TreeLearner:
    """Learn from the features that tell the classes apart best."""
    from sklearn.ensemble import HistGradientBoostingClassifier

    flat = rows.reshape(len(rows), -1)
    columns = np.argsort(-_relevance(flat - flat.mean(axis=0), classes), kind="stable")
    columns = columns[: TREE_FEATURES // (count if count > 2 else 1)]
    trees = HistGradientBoostingClassifier(
        learning_rate=0.12,
        max_iter=60,
        max_leaf_nodes=12,
        max_features=0.15,
        max_bins=32,
        l2_regularization=3.0,
        early_stopping=False,
        random_state=0,
    )
    return TreeLearner(columns, trees.fit(flat[:, columns], classes), count)


def _relevance(centered: Floats, classes: Ints) -> Floats:
    """The share of each column's variance that lies between the classes."""
    means, sizes = label_means(centered, classes)
    return (sizes @ means**2 / (np.einsum("ij,ij->j", centered, centered) + 1e-6)).astype("f4")


def _principal_axes(rows: Floats) -> tuple[Floats, Floats]:
    """The (columns, axes) with the largest sums of squares, roughly, and those sums."""
    basis = rows[:: -(-len(rows) // (DIMENSIONS + 32))].T
    basis = np.linalg.qr(rows.T @ (rows @ np.linalg.qr(basis)[0]))[0]
    within = rows @ basis
    sums, axes = np.linalg.eigh(within.T @ within)
    return basis @ axes[:, -DIMENSIONS:], sums[-DIMENSIONS:].clip(0)
