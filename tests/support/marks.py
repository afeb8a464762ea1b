"""Marks that decide whether a test runs by default, and in which process."""

import pytest

LOCAL_SEARCH = pytest.mark.xdist_group("local-search")
"""Needs the kernels behind `memetic` and `hybrid`."""
LOCAL_SEARCH_METHODS = ("memetic", "hybrid", "least-waste", "atcs", "mwkr", "mopnr")
GENETIC = pytest.mark.xdist_group("genetic")
"""Needs the kernels behind `ipplega`, the dispatching rules or the decoder."""
GENETIC_METHODS = ("ipplega", "ga", "spt", "lpt", "fifo", "edd", "atc")
"""They share kernels, which are compiled a second time for a full shop."""
EPISODES = pytest.mark.xdist_group("episodes")
"""Needs the kernels behind `Environment`."""


def slow(*values):
    """One case of a parametrized test, which runs only with --slow."""
    return pytest.param(*values, marks=pytest.mark.slow)
