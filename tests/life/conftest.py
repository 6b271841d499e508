from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from maintlab.life import Lifetimes, Weibull

LIFEDATA = Path(__file__).resolve().parents[3] / "shared" / "lifedata"


@pytest.fixture
def public_data():
    """Load a public data set that is not distributed with the project."""

    def load(name):
        if not LIFEDATA.is_dir():
            pytest.skip("the public life data in ../shared/lifedata are absent")
        return Lifetimes(**pd.read_csv(LIFEDATA / f"{name}.csv"))

    return load


@pytest.fixture
def mixed():
    """Synthetic lives with suspensions, late entries and counts."""
    random = np.random.default_rng(3)
    lives, ends = Weibull(2.5, 100).sample((2, 40), random)
    time = np.minimum(lives, 1.4 * ends)
    entry = time * random.random(40) * (random.random(40) < 0.3)
    return Lifetimes(time, lives == time, entry, random.integers(1, 4, 40))
