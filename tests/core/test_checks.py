import numpy as np
import pytest

from maintlab import InputError
from maintlab.core import checks


@pytest.mark.parametrize("value", [0, -1, np.nan, np.inf, None, "3", [1, 2], 1j, 10**400, {}])
def test_positive_names_the_argument(value):
    with pytest.raises(InputError, match="scale must be"):
        checks.positive("scale", value)


def test_ends_are_included_only_where_stated():
    assert checks.probability.array("p", [0, 1]).tolist() == [0, 1]
    assert checks.positive_or_infinite("age", np.inf) == np.inf
    with pytest.raises(InputError, match="position 1"):
        checks.open_probability.array("p", [0.5, 1])


def test_a_checked_array_is_a_frozen_copy():
    given = np.ones(2)
    checked = checks.positive.array("times", given)
    given[0] = -1
    assert checked[0] == 1
    assert not checked.flags.writeable


@pytest.mark.parametrize("value", [0, 1.5, True, np.nan, np.inf, "2", None, 11])
def test_whole_refuses(value):
    with pytest.raises(InputError, match="units"):
        checks.whole("units", value, high=10)
