"""Models from covariances or from data."""
