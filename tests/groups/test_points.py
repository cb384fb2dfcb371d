import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactsym.core.errors import InputError
from exactsym.groups.perm import Perm
from exactsym.groups.points import Points


@pytest.mark.parametrize("text", ["(1 2 3)", "(2,3,1)", " ( 3 , 1 , 2 )(4) ", "[2,3,1,4]", "[2 3 1 4]"])
def test_each_notation_names_the_same_element(text):
    assert Points(4).spell(Points(4).parse(text)) == "(1 2 3)"


def test_the_product_of_the_papers_example():
    points = Points(3)
    assert points.parse("[2,1,3]") * points.parse("[3,2,1]") == points.parse("[2,3,1]")


@pytest.mark.parametrize(
    "text", ["", "(1 2", "(1 2)(2 3)", "(1 9)", "[1,1,2,3]", "[2,1]", "(1.5 2)", "(a b)"]
)
def test_what_is_no_element_is_refused(text):
    with pytest.raises(InputError):
        Points(4).parse(text)


@given(st.lists(st.text(max_size=4), min_size=4, max_size=4, unique=True), st.permutations(range(4)))
def test_any_names_read_back(labels, images):
    points, element = Points.labelled(labels), Perm.from_images(images)
    assert points.parse(points.spell(element)) == element
