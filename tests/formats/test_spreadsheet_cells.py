import openpyxl
import pytest

import exactsym


def test_weights_typed_as_text_with_decimal_commas_are_weights(tmp_path):
    book = openpyxl.Workbook()
    entries = [("a", "a", "0,5"), ("a", "b", "0,25"), ("b", "a", "0,5"), ("b", "b", "0,75")]
    for row in [("source", "target", "weight"), *entries]:
        book.active.append(row)
    book.save(tmp_path / "links.xlsx")
    assert exactsym.certify(tmp_path / "links.xlsx").witness["limit"] == ["1/3", "2/3"]


@pytest.mark.parametrize("error", ["#DIV/0!", "#REF!", "#N/A"])
def test_an_error_value_is_no_node(error, tmp_path):
    (tmp_path / "links.csv").write_text(f"source,target\na,b\n{error},b\n")
    with pytest.raises(exactsym.InputError, match="line 3: an end of the edge is missing"):
        exactsym.load(tmp_path / "links.csv")
