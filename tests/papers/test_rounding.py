import pytest

from maintlab import papers
from maintlab.claims import Check
from maintlab.papers.rounding import corners, with_ranges


def test_a_group_moves_together_and_a_cut_off_input_moves_a_whole_digit_up():
    study = papers.recompute("blower_bearing")
    group = {"schedule_shape": "table3.shape", "coefficient": "table3.coefficient"}
    low, high = corners(study, group, cut_off=["coefficient"])
    assert (low.schedule_shape, low.coefficient) == pytest.approx((4.65, 0.000475))
    assert (high.schedule_shape, high.coefficient) == pytest.approx((4.75, 0.00049))
    assert not list(corners(papers.recompute("blower_bearing", runs=9), group))


def test_groups_move_apart_and_a_list_moves_by_the_digits_of_each_entry():
    study = papers.recompute("inkaba")
    moved = list(corners(study, {"shapes": "table2.*.shape"}, {"scales": "table2.*.scale"}))
    assert [(round(given.shapes[0], 5), round(given.scales[0], 5)) for given in moved] == [
        (shape, scale) for shape in (1.99255, 1.99265) for scale in (278.84215, 278.84225)
    ]


def test_only_a_number_that_moves_gets_a_range():
    found = {"moves": Check(3.0), "stays": Check(1.0), "word": Check("A"), "absent": Check(2.0)}
    moved = [{"moves": 4.0, "stays": 1.0, "word": "B"}, {"moves": "none", "stays": 1.0}]
    ranges = {name: check.rounding for name, check in with_ranges(found, moved).items()}
    assert ranges == {"moves": (3, 4), "stays": None, "word": None, "absent": None}
