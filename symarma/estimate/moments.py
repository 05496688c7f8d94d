"""The method of moments (Yule-Walker, extended and generalized): Taraskin (1998), section 3.3."""

from .identify import identify
from .result import Estimate, Sample
from .sample import sample_autocovariance


def moments(sample: Sample, divisor: str = "n") -> Estimate:
    covariances = sample_autocovariance(sample.x, sample.p + sample.q, divisor, mean=0)
    return Estimate(identify(covariances, sample.p, sample.q))
