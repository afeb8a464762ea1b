import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.outcomes import mostly_exercised, sometimes_exercised


@pytest.mark.parametrize(("guard", "solved"), [(mostly_exercised, 2), (sometimes_exercised, 0)])
def test_a_property_that_too_few_examples_reach_fails(guard, solved):
    @guard
    @given(number=st.integers(0, 3))
    def declining(count, number):
        count(number < solved)

    with pytest.raises(AssertionError, match=f"only {solved} of 4 examples"):
        declining()
