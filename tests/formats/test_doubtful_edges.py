import pytest

import exactsym


def notes_for(tmp_path, text):
    path = tmp_path / "net.edges"
    path.write_text(text)
    return " ".join(exactsym.load(path).notes)


@pytest.mark.parametrize("text", ["5 3\n0 1\n1 2\n2 3\n", "4 2\n1 2\n3 4\n"])
def test_counts_read_as_an_edge_cannot_join_a_split_network(tmp_path, text):
    with pytest.raises(exactsym.InputError, match="line 1 may be an edge, or may count"):
        notes_for(tmp_path, text)
    assert "Line 1 is a header" in notes_for(tmp_path, "source target\n" + text)
    assert "number of nodes" in notes_for(tmp_path, text[0] + text[3:])


def test_an_edge_that_cannot_be_counts_needs_no_remark(tmp_path):
    assert "Line 1" not in notes_for(tmp_path, "1 2\n2 3\n3 4\n")


def test_an_edge_of_weight_zero_is_pointed_out(tmp_path):
    assert '"2" to "3" is an edge despite its weight of 0' in notes_for(
        tmp_path, "source,target,weight\n1,2,0.5\n2,3,0\n"
    )
