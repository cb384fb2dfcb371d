import pytest

import exactsym


@pytest.mark.parametrize(
    "text",
    [
        "| left | other |\n|---|---|\n| x | y |\n| y | z |\n",
        "|    | left | other |\n|---:|:-----|:------|\n|  0 | x    | y     |\n|  1 | y    | z     |\n",
        "left  other\n----  -----\nx     y\ny     z\n",
        " left | other\n------+------\n x    | y\n y    | z\n",
        "x y\n--------\ny z\n",
    ],
)
def test_a_rule_under_each_name_marks_a_header(text, tmp_path):
    (tmp_path / "links.txt").write_text(text)
    assert exactsym.load(tmp_path / "links.txt").group.points.labels == ("x", "y", "z")
