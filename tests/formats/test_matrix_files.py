import io
import json
import pickle
import random
import zipfile
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import sympy
from scipy import sparse

from exactsym import ExactsymError, InputError, LimitError, load
from exactsym.formats.matrices import matlab, numpy_files

# Not symmetric, so that a reader that transposes is caught.
W = np.array([[0.5, 0.5, 0], [0.125, 0.25, 0.625], [0.375, 0.25, 0.375]])


def matrices(source, **options):
    steps = load(source, **options).steps
    return [[[dict(row).get(j, 0) for j in range(len(s.matrix))] for row in s.matrix] for s in steps]


def written(save, *arguments, **keywords):
    file = io.BytesIO()
    save(file, *arguments, **keywords)
    return file.getvalue()


TEXTS = [
    "0.5,0.5,0\n0.125,0.25,0.625\n0.375,0.25,0.375",
    "0,5;0,5;0\r\n0,125;0,25;0,625\r\n0,375;0,25;0,375\r\n",
    "0,5\t0,5\t0\n0,125\t0,25\t0,625\n0,375\t0,25\t0,375\n",
    "0,5 0,5 0\n0,125 0,25 0,625\n0,375 0,25 0,375\n",
    '"0,5","0,5",0\n"0,125","0,25","0,625"\n"0,375","0,25","0,375"\n',
    "1/2 1/2 0\n\n1/8 1/4 5/8\n\n3/8 1/4 3/8\n",
    "50%,50%,0%\n12.5%,25%,62.5%\n37.5%,25%,37.5%\n",
    "0,1,2\n.5,.5,0\n.125,.25,.625\n.375,.25,.375\n",
    "1,.5,.5,0\n2,.125,.25,.625\n3,.375,.25,.375\n",
    "node,0,1,2\n0,.5,.5,0\n1,.125,.25,.625\n2,.375,.25,.375\n",
    "       0     1      2\n0  0.500  0.50  0.000\n1  0.125  0.25  0.625\n2  0.375  0.25  0.375\n",
    '"V1" "V2" "V3"\n"1" .5 .5 0\n"2" .125 .25 .625\n"3" .375 .25 .375\n',
    "      [,1] [,2]  [,3]\n[1,] 0.500 0.50 0.000\n[2,] 0.125 0.25 0.625\n[3,] 0.375 0.25 0.375\n",
    "Weights 2024,,,\n,,,\n,a,b,c\na,.5,.5,0\nb,.125,.25,.625\nc,.375,.25,.375\n,,,\n",
    ",c,a,b\na,0,.5,.5\nb,.625,.125,.25\nc,.375,.375,.25\n",
    "3\n.5 .5 0\n.125 .25 .625\n.375 .25 .375\n",
    "W =\n\n    0.5000    0.5000         0\n    0.1250    0.2500    0.6250\n    0.3750    0.2500    0.3750\n",
    "W = [0.5 0.5 0; 0.125 0.25 0.625\n 0.375, 0.25, 0.375];\n",
    "{{1/2, 1/2, 0}, {1/8, 1/4, 5/8}, {3/8, 1/4, 3/8}}",
    "tensor([[0.500, 0.500, 0.000],\n [0.125, 0.250, 0.625],\n [0.375, 0.250, 0.375]], device='cuda:0')",
    "\n".join(map(str, W)),
    f"Mixing weights\n{W}",
    f">>> W\n{W!r}\n>>> ",
    f"In [3]: W\nOut[3]:\n{W!r}\n",
    np.array2string(W, max_line_width=14),
    repr(W.astype("f4")),
    repr([list(row) for row in W]),
    repr([[Fraction(x) for x in row] for row in W]),
    written(np.savetxt, W, header="weights").decode(),
]
FILES = {
    "w.npy": written(np.save, W),
    "columns.npy": written(np.save, np.asfortranarray(W).astype(">f4")),
    "w.npz": written(np.savez_compressed, W=W, seed=3, nodes=[1, 2, 3]),
    **{
        f"{kind}.npz": written(sparse.save_npz, sparse.csr_array(W).asformat(kind))
        for kind in ("csr", "csc", "coo", "dia", "bsr")
    },
    "w.mat": written(scipy.io.savemat, {"W": W, "n": 3, "name": "ring", "more": {"a": 1}}),
    "packed.mat": written(scipy.io.savemat, {"W": W.astype("f4")}, do_compression=True),
    "sparse.mat": written(scipy.io.savemat, {"W": sparse.csc_array(W)}),
    "old.mat": written(scipy.io.savemat, {"W": W}, format="4"),
    "dense.mtx": written(scipy.io.mmwrite, W),
    "sparse.mtx": written(scipy.io.mmwrite, sparse.coo_array(W)),
    "w.json": json.dumps(W.tolist()).encode(),
    "named.json": json.dumps({"n": 3, "W": W.tolist(), "nodes": [1, 2, 3]}).encode(),
}


@pytest.mark.parametrize("text", TEXTS)
def test_text_however_it_was_saved(saved, text):
    assert matrices(saved("w.txt", text)) == [W.tolist()]


@pytest.mark.parametrize("name", FILES)
def test_every_file_format(saved, name):
    path = saved(name, FILES[name])
    assert matrices(path) == [W.tolist()]
    assert load(path).notes[0].startswith("Read as ")


class Tensor:
    def __array__(self, dtype=None, copy=None):
        return W


class Frame:
    columns, index = ("a", "b", "c"), ("c", "b", "a")

    def __array__(self, dtype=None, copy=None):
        return W[::-1]


@pytest.mark.parametrize(
    "source",
    [
        W,
        W.tolist(),
        list(W),
        [W],
        W.astype(complex),
        W.astype("f2"),
        Tensor(),
        [Tensor()],
        Frame(),
        sparse.lil_matrix(W),
        [sparse.csr_array(W)],
        sparse.csr_matrix(W).todense(),
        sympy.Matrix(W).applyfunc(sympy.Rational),
        {"W": W},
    ],
)
def test_objects(source):
    assert matrices(source) == [W.tolist()]


def test_periods(saved):
    period = np.array([W, W.T])
    cells = np.empty(2, object)
    cells[:] = W, W.T
    cube = np.array([W, W @ W, W])
    for source in (
        period,
        saved("p.txt", str(period)),
        saved("p.csv", "\n".join(written(np.savetxt, each).decode() for each in period)),
        saved("p.json", json.dumps(period.tolist())),
        saved("p.mat", written(scipy.io.savemat, {"W": period})),
        saved("pages.mat", written(scipy.io.savemat, {"W": np.dstack(period)})),
        saved("cells.mat", written(scipy.io.savemat, {"W": cells})),
    ):
        assert matrices(source) == period.tolist()
    for layout in (cube, np.dstack(cube)):
        assert matrices(saved("cube.mat", written(scipy.io.savemat, {"W": layout}))) == cube.tolist()


@pytest.mark.parametrize("symmetry", ["symmetric", "general"])
@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
def test_matrix_market_fills_in_the_other_half(saved, form, symmetry):
    both = (W + W.T) / 2
    assert matrices(saved("w.mtx", written(scipy.io.mmwrite, form(both), symmetry=symmetry))) == [
        both.tolist()
    ]


@pytest.mark.parametrize("rows", [[[2, -1], [-1, 2]], [[1, 2], [2, 3]], [(2, -1), (0, 1)], [[0, 1], [1, 0]]])
def test_two_rows_of_whole_numbers_are_a_matrix(rows):
    assert matrices(rows) == [list(map(list, rows))]


def test_an_entry_too_long_for_python_to_print():
    assert matrices([[10**5000, 0], [0, 1]]) == [[[10**5000, 0], [0, 1]]]


def test_names_of_nodes_are_kept(saved):
    path = saved("w.csv", ",a,b\na,0.5,0.5\nb,0.5,0.5\n")
    assert load(path).group.points.labels == ("a", "b")


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("w.npz", written(np.savez, A=W.T, B=W)),
        ("w.mat", written(scipy.io.savemat, {"A": W.T, "B": W})),
        ("w.json", json.dumps({"A": W.T.tolist(), "B": W.tolist()})),
    ],
    ids=["npz", "mat", "json"],
)
def test_several_arrays_need_a_key(saved, name, data):
    path = saved(name, data)
    with pytest.raises(InputError, match=r'"A", "B".*--key'):
        load(path)
    with pytest.raises(InputError, match='no array "b"; did you mean "B"'):
        load(path, key="b")
    assert matrices(path, key="B") == [W.tolist()]


def test_an_adjacency_matrix_needs_a_protocol():
    triangle = 1 - np.eye(3)
    for matrix in (triangle, triangle + np.eye(3)):
        with pytest.raises(InputError, match=r"adjacency.*--protocol"):
            load(matrix)
        assert matrices(matrix, protocol="metropolis") == [[[Fraction(1, 3)] * 3] * 3]
    assert matrices(np.roll(np.eye(3), 1, 0)) == [np.roll(np.eye(3), 1, 0).tolist()]
    assert len(load([triangle, triangle], protocol="metropolis").steps) == 2
    with pytest.raises(InputError, match="negative"):
        load(np.eye(3) - triangle, protocol="metropolis")


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("w.csv", "0.5,0.5,0\n0.5,0.5\n0,0,1\n", "line 2 has 2 entries"),
        ("w.csv", "0,1,1\n1,0\n1,1,0\n", "line 2 has 2 entries"),
        ("w.csv", "0.5,0.5,0\n0.5,0.5,0\n", "2 rows of 3"),
        ("w.csv", "# a\n0.5,0.5\nNaN,0.5\n", "line 3, column 1.*NaN"),
        ("w.csv", "#DIV/0!,0.5\n0.5,0.5\n", "line 1, column 1"),
        ("w.csv", "0.5,half\n0.5,0.5\n", "line 1, column 2"),
        ("w.txt", str(np.eye(40)), r"\.\.\. stands for"),
        ("w.txt", str(W)[:-2], "not closed"),
        ("w.json", "[[0.5, 0.5], [1]]", "row 2 has 1"),
        ("w.json", "[[0.5, NaN], [0.5, 0.5]]", "row 1, column 2"),
        ("w.npy", written(np.save, [W, W * [1, np.nan, 1]]), "matrix 2: row 1, column 2.*nan"),
        ("w.npy", written(np.save, W * 1j), "not real"),
        ("w.npy", written(np.save, W[:2]), r"\(2, 3\)"),
        ("w.npy", written(np.save, W.astype(object)), "pickle"),
        ("w.npz", written(np.savez, W=W.astype(object)), "pickle"),
        ("w.npy", pickle.dumps(W), "pickle"),
        ("w.npy", FILES["w.npy"][:-5], "cut short"),
        ("w.npy", FILES["w.npy"] * 2, "more data follows"),
        ("w.npz", FILES["w.npz"][:-30], "damaged"),
        ("w.mat", FILES["w.mat"][:200], "damaged"),
        ("w.mat", b"MATLAB 7.3 MAT-file" + bytes(200), "-v7"),
        ("w.mtx", FILES["sparse.mtx"].rsplit(b"\n", 2)[0], "announces 8 entries, and 7"),
        ("w.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 1\n0 1 1\n", "line 3.*from 1"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "bytes",
)
def test_faults_name_the_file_and_the_place(saved, name, data, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        load(saved(name, data))


def test_nothing_is_unpacked_past_the_limit(saved, monkeypatch):
    for module in (matlab, numpy_files):
        monkeypatch.setattr(module, "MAX_FILE_BYTES", 50_000)
    zeros = np.zeros((100, 100))
    for path in (
        saved("w.npz", written(np.savez_compressed, W=zeros)),
        saved("w.mat", written(scipy.io.savemat, {"W": zeros}, do_compression=True)),
    ):
        with pytest.raises(LimitError, match="50,000"):
            load(path)


def test_a_header_that_announces_a_huge_array_is_refused(saved):
    header = written(
        np.lib.format.write_array_header_1_0,
        {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)},
    )
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        file.writestr("W.npy", header)
    for path in (saved("w.npy", header), saved("w.npz", archive.getvalue())):
        with pytest.raises(LimitError, match="bytes"):
            load(path)


@pytest.mark.parametrize("name", FILES)
def test_damage_is_never_a_crash(saved, name):
    chance, refused = random.Random(name), 0
    for _ in range(40):
        data = bytearray(FILES[name])
        for _ in range(2):
            data[chance.randrange(len(data))] = chance.choice([0, 255, chance.randrange(256)])
        try:
            load(saved(name, data))
        except ExactsymError:
            refused += 1
    assert refused
