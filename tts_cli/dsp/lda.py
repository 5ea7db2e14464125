"""Class posteriors by linear discriminant analysis (LDA), with shrinkage."""

import numpy as np

from tts_cli.dsp.arrays import Floats, Ints

_SHRINKAGE = 0.05


def negative_log_posteriors(features: Floats, classes: Ints) -> Floats:
    """Return minus the log posterior of each row's own class (from 0), with equal priors."""
    scaled = (features - features.mean(axis=0)) / (features.std(axis=0) + 1e-9)
    means = np.array([scaled[classes == each].mean(axis=0) for each in range(classes.max() + 1)])
    within = scaled - means[classes]
    covariance = within.T @ within / len(within) + _SHRINKAGE * np.eye(features.shape[1])
    weights = np.linalg.solve(covariance, means.T)
    scores = scaled @ weights - (means.T * weights).sum(axis=0) / 2
    return np.logaddexp.reduce(scores, axis=1) - scores[np.arange(len(scores)), classes]
