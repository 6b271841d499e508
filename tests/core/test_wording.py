from maintlab.core.wording import counted, first_few, shortened


def test_only_one_is_singular():
    assert [counted(n, "row") for n in (0, 1, 1200)] == ["0 rows", "1 row", "1,200 rows"]


def test_a_list_says_how_many_it_leaves_out():
    assert first_few(["a", "b"], 2) == "a, b"
    assert first_few(range(1003), 2) == "0, 1 and 1,001 more"


def test_a_long_name_is_cut_and_a_broken_one_joined():
    assert shortened("feed\n pump", 9) == "feed pump"
    assert shortened("feed pumps", 9) == "feed pum…"
