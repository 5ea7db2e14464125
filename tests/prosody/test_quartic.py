import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tts_cli.prosody.quartic import PRINTED, is_refitted, quartic_heights


def test_a_sound_model_is_used_as_printed():
    # Table 2, a man's 15, halfway: 100 + 47.2/2 - 269.335/4 + 1053.445/8 - 755.2/16.
    assert 100 + 100 * quartic_heights("15", 3, female=False)[1] == pytest.approx(140.746875)


@pytest.mark.parametrize(("female", "damaged"), [(False, "535 31 51"), (True, "31 41 51 42 52 53")])
def test_only_the_damaged_models_are_refitted(female, damaged):
    assert [shape for shape in PRINTED if is_refitted(shape, female=female)] == damaged.split()


@pytest.mark.parametrize("female", [False, True])
def test_every_model_meets_its_digits(female):
    for shape in [*PRINTED, "214", "211", "32", "34", "21"]:
        levels = 1 + 4 * quartic_heights(shape, 101, female=female)
        digits = [int(digit) for digit in shape]
        assert (levels.min(), levels.max()) == pytest.approx((min(digits), max(digits)), abs=0.3)
        assert (levels[0], levels[-1]) == pytest.approx((digits[0], digits[-1]), abs=1)


@given(shape=st.text("12345", min_size=2, max_size=3), female=st.booleans())
def test_any_shape_is_a_quartic_within_the_range(shape, female):
    heights = quartic_heights(shape, 20, female=female)
    assert np.abs(np.diff(heights, 5)).max() < 1e-9
    assert -0.15 < heights.min() <= heights.max() < 1.15
