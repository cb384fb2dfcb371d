"""The table of readers. A reader's module is imported only when a file needs it."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module

from exactsym.core.errors import InputError
from exactsym.formats.options import ReadOptions
from exactsym.formats.reading import Reading
from exactsym.formats.remarks import Doubt, Said
from exactsym.formats.text import GUESSED, decode, read_bytes, unpacked

_START = 2000


@dataclass(frozen=True)
class Reader:
    """`function` is `module:name` within this package, and takes the file's content and the options.

    `mark` is found near the start of such a file. `takes` are those of `key` and `read_as` that it heeds.
    """

    function: str
    suffixes: tuple[str, ...] = ()
    mark: str | None = None
    takes: tuple[str, ...] = ()
    read_as: str | None = None
    binary: bool = False

    @cached_property
    def read(self) -> Callable[[str | bytes, ReadOptions], Reading]:
        module, name = self.function.split(":")
        function: Callable[[str | bytes, ReadOptions], Reading] = getattr(
            import_module(f"exactsym.formats.{module}"), name
        )
        return function

    @property
    def reads_documents(self) -> bool:
        return self.function.startswith("documents:")

    def marks(self, start: str) -> bool:
        return self.mark is not None and re.search(self.mark, start, re.M) is not None


_BOTH, _READ_AS = ("key", "read_as"), ("read_as",)
_TOML = r"^[ \t]*(?:\[\[?(?:step|prefix|network|parameters|sequence)\]|(?:group|step|drift)[ \t]*=)"
_DOT = r'(?i)^[ \t]*(?:strict\s+)?(?:di)?graph(?:\s+(?:\w+|"[^"\n]*"))?\s*\{(?!\}$|\')'
_YAML = r"\A(?:#.*\n|\s)*+(?:%YAML|---[ \t]*$(?!\n[-0-9.])|- (?:- |\[|!!|\w+: )|[^\s#%][^\n:]*:\n *- )"
_XML = r"\A<(?:[?!]|(?:\w+:)?(?:graphml|gexf|html))"
_WORKBOOK = r"\APK(?s:.*)(?:\[Content_Types\]\.xml|xl/|docProps/)"
# Version 4 has no name in its header: only a type, two sizes and a flag, in either byte order.
_MATLAB_4 = r"(?s)\A(?:..\x00\x00.{8}[\x00\x01]\x00{3}.\x00{3}|\x00\x00.{10}\x00{3}[\x00\x01]\x00{3}.)\w+\x00"
# Python prints a dictionary as YAML would.
_PRINTED_DICTIONARY = r"\A\{\s*(?:[0-9]+|'[^'\n]*'): [\[{]"
PLAIN_TEXT = Reader("plain_text:read_plain_text", takes=_READ_AS)
READERS = (
    Reader("workbook:read_workbook", (".xlsx", ".xlsm"), _WORKBOOK, _BOTH, binary=True),
    Reader("matrices.numpy_files:read_npz", (), r"\APK(?:\x03\x04|\x05\x06)", _BOTH, binary=True),
    Reader("matrices.matlab:read_mat", (), r"\AMATLAB [57]\.[03] MAT", _BOTH, binary=True),
    Reader("matrices.numpy_files:read_npy", (".npy", ".npz"), r"\A\x93NUMPY", _READ_AS, binary=True),
    Reader("matrices.matlab:read_mat", (), _MATLAB_4, _BOTH, binary=True),
    Reader("documents:read_json", (".json", ".cyjs", ".jsonl"), r'\A(?:\[\s*)?\{\s*["}]', _BOTH),
    Reader("documents:read_toml", (".toml",), _TOML, _BOTH),
    Reader("documents:read_yaml", (".yaml", ".yml"), f"{_YAML}|{_PRINTED_DICTIONARY}", _BOTH),
    Reader("graphs.xml_graphs:read_xml", (".graphml", ".gexf"), _XML),
    Reader("matrices.matrix_market:read_matrix_market", (".mtx",), r"(?i)\A%%matrixmarket"),
    Reader("graphs.dot:read_dot", (".dot", ".gv"), _DOT),
    Reader("graphs.gml:read_gml", (".gml",), r"(?i)^[ \t]*graph\s{0,80}\["),
    Reader("graphs.numbered:read_pajek", (".paj",), r"(?i)^[ \t]*\*vertices\s"),
    Reader("graphs.numbered:read_dimacs", (".dimacs",), r"^p (?:edge|col|sp) [0-9]+ [0-9]+"),
    Reader("graphs.numbered:read_graph6", (".g6", ".s6", ".graph6", ".sparse6"), r"\A>>(?:graph|sparse)6<<"),
    Reader("graphs.neighbours:read_sif", (".sif",)),
    Reader(PLAIN_TEXT.function, (".adjlist", ".adj"), takes=_READ_AS, read_as="neighbours"),
    Reader(PLAIN_TEXT.function, (".edges", ".edgelist"), takes=_READ_AS, read_as="edges"),
)  # fmt: skip
_REFUSED = {
    r"\A\x89HDF": "it is an HDF5 file; save the matrix as .npy or .csv",
    r"\A\xd0\xcf\x11\xe0": "it is an old or locked Excel workbook; save it as .xlsx or .csv",
    r"\A%PDF": "it is a PDF; give a schedule, a graph or a matrix",
    r"\A\x80[\x02-\x05]": (
        "it is a pickle, which is never loaded; save the matrix with numpy.save, or the graph as GraphML"
    ),
}
_QASM = re.compile(r"^[ \t]*(?:OPENQASM [23]|include \"(?:qelib1|stdgates))", re.M)


def read_input(source: object, options: ReadOptions) -> Reading:
    """A file, by its path, or an object in memory."""
    if not isinstance(source, str | os.PathLike):
        from exactsym.formats.documents import read_object

        return read_object(source, options)
    reader, content, encoding = _recognised(source)
    reading = _run(reader, content, options)
    if encoding == GUESSED:
        return reading.adding(others=[Doubt.ENCODING()])
    return (
        reading
        if encoding is None or encoding == "utf-8"
        else reading.adding([Said.ENCODING(encoding.upper())])
    )


def is_document(path: str | os.PathLike[str]) -> bool:
    """Whether the file is of a format that can hold a whole schedule. Nothing is parsed."""
    return _recognised(path)[0].reads_documents


def _recognised(source: str | os.PathLike[str]) -> tuple[Reader, str | bytes, str | None]:
    """The file's reader, its content, and its encoding if it is text."""
    data, name = unpacked(read_bytes(source), os.fspath(source).lower())
    suffix, start = os.path.splitext(name)[1], data[:_START].decode("latin-1")
    for mark, problem in _REFUSED.items():
        if re.match(mark, start):
            raise InputError(problem)
    if reader := _reader(start, suffix, binary=True):
        return reader, data, None

    text, encoding = decode(data)
    start = text.lstrip()[:_START]
    if not start:
        raise InputError("it is empty; it should be a schedule, a graph or a matrix")
    if suffix == ".qasm" or (suffix != ".json" and _QASM.search(start)):
        raise InputError("it is a circuit, not a schedule; judge it with exactsym decouple")
    # A schedule file may open with a long comment.
    start = re.sub(r"\A(?:#.*\n|\n)++", "", text.lstrip())[:_START] if start[0] == "#" else start
    return _reader(start, suffix, binary=False) or PLAIN_TEXT, text, encoding


def _reader(start: str, suffix: str, binary: bool) -> Reader | None:
    """The content decides between a suffix and a mark that disagree, unless the suffix is of a document."""
    readers = [reader for reader in READERS if reader.binary == binary]
    named = next((reader for reader in readers if suffix in reader.suffixes), None)
    if named and (named.marks(start) or named.reads_documents):
        return named
    return next((reader for reader in readers if reader.marks(start)), named)


def _run(reader: Reader, content: str | bytes, options: ReadOptions) -> Reading:
    if "key" not in reader.takes:
        options.refuse_key()
    if "read_as" not in reader.takes and options.read_as in ("neighbours", "matchings"):
        options.refuse(["read_as"], f"{options.read_as} does not apply: this file says what it holds")
    return reader.read(content, options.or_read_as(reader.read_as))
