from engine.evaluation.matching import matched_total, overlaps


def hamming_distance(labels, truth):
    """Between two arrays of labels, where `engine.score` takes tables."""
    return 1.0 - matched_total(overlaps(labels, truth)) / len(truth)
