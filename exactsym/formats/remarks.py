"""All that a reader can have to say, as data. `disclosure` makes the notes and questions."""

from enum import Enum
from typing import NamedTuple


class _Sentence(Enum):
    def __call__(self, *values: object) -> "Remark":
        return Remark(self, values)


class Remark(NamedTuple):
    """The kind's value is its sentence. There `{0:q}` quotes a user's text, and `{0:node}` counts nodes."""

    kind: _Sentence
    values: tuple[object, ...]


class Said(_Sentence):
    """How a part of the input was taken."""

    GRAPH = "Read as {0}: {1:node} and {2:edge}."
    MATCHINGS = "Read as {0}: {1:matching} on {2:node}, one for each step."
    MATRIX = "Read as {0}: one {1:,} by {1:,} matrix, applied as x <- W x."
    PERIOD = "Read as {0}: a period of {2:,} matrices, each {1:,} by {1:,}, applied as x <- W x."
    NUMBERED = "Nodes count from 1."
    ENCODING = "The text is in {0}."
    ENDS = "The ends of each edge are under {0:q} and {1:q}."
    HEADER = "Line {0} is a header."
    COUNT = "Line {0} gives the number of nodes, {1:,}."
    DIRECTION = "Line {0} says that the graph is {1}."
    POSITIONS = "The links name their nodes by position in the list, counting from 0."
    ALL_BOTH_WAYS = "The graph is directed, and every link goes both ways; each pair counts as one edge."
    LISTS_RECEIVERS = "Each node sends to those that it lists; --transpose reads it the other way."
    MADE_UNDIRECTED = "As --undirected asks, {0:one-way link} read as going both ways."
    TRANSPOSED = "Transposed, as asked: rows and columns, or senders and receivers, were swapped."
    REPEATED_EDGES = "Each edge counts once: dropped {0:repeated edge}."
    LOOPS = "Dropped {0:loop} from a node to itself."
    ISOLATED = "No edge reaches {0}; an isolated node stays in the network."
    WEIGHTS = (
        "The graph is the matrix, by its {0} {1:q}: an edge from a to b of weight w means that b takes w "
        "of a's value. --transpose reads it the other way, and any other --protocol uses only the edges."
    )
    ENTRIES = "Each line is an entry of the matrix, with its value under {0:q}; all other entries are 0."
    MIRRORED = "Each weight holds in both directions."
    NO_LOOPS = "There are no loops, so no node keeps any of its own value."
    ADDED_UP = "Repeats of an entry were added up: {0:,} in all."
    COUNTED_ONCE = "Repeats of an entry count once: {0:,} in all."
    NAMES_IN_HEADER = "Line {0} names the nodes."
    NAMES_IN_COLUMN = "The first column names the nodes."
    NAMES_IN_BOTH = "The header row and the first column name the nodes."
    REORDERED = "The columns were put in the order of the rows, by their names."
    BLANKS = "Read {0:blank cell} as 0."
    SCALED = "Each entry was multiplied by {0}, as the text says."
    OUTER_COLUMNS = "Each outer key is a column, as pandas writes it; if it is a row, pass --transpose."
    LAST_AXIS = "The steps run along the last axis: W(:, :, 1), W(:, :, 2) and so on."
    FIRST_AXIS = "The steps run along the first axis: W(1, :, :), W(2, :, :) and so on."
    DUST = "Rounding dust was read as 0: {0:number} within the precision of 0."
    SIZES_UNUSED = "The sizes of the entries are not used: each that is not 0 is an edge."
    ROW_RECEIVES = "An entry in row i, column j means that node i receives from node j."


class Doubt(_Sentence):
    """Another reading, far less usual than the one taken. It is mentioned."""

    ENCODING = "The text is not UTF-8, and was taken as Windows-1252; if names look wrong, save it as UTF-8."
    HEADER = "Line {0} was read as an edge; if it is a header, put # before it."
    COUNTS = "Line {0} was read as an edge; if it counts the nodes and edges, put # before it."
    ROW_NUMBERS = (
        "The first column was read as nodes; if it numbers the rows, add a header: id,source,target."
    )
    TWO_EDGES = "If these are two edges, pass --read-as edges."
    ZERO_WEIGHT = "{0:q} to {1:q} is an edge despite its weight of 0; if that means no link, delete it."
    ONE_WAY = "Each link was read as going both ways; if it goes one way, pass --read-as directed."
    GAP = "No node has the number {0}; if an isolated one does, list it."
    SPELLING = "{0:q} and {1:q} were read as two nodes; if they are one, spell them alike."
    ADJACENCY = "If this is an adjacency matrix, pass --protocol to say what the nodes do on it."
    BOTH_HALVES = "Entries given in both halves count once; if they add up, save the matrix as general."


class Question(_Sentence):
    """Another reading, as plausible as the one taken. The user must choose."""

    MATRIX = (
        "it is ambiguous: it could be a list of edges or a {0} by {0} matrix; "
        "say which with --read-as edges or --read-as matrix"
    )
    ADJACENCY = (
        "its entries are all 0 or 1, so it looks like an adjacency matrix, not mixing weights; "
        "say what the nodes do on that graph, as with --protocol metropolis, or pass --protocol weights"
    )
    NEIGHBOURS = (
        "it is ambiguous: each line could be a node and its neighbours, or {0}; "
        "say which with --read-as neighbours or --read-as {1}"
    )
    ONE_WAY = (
        "it is ambiguous: it does not say whether a link that is listed once goes one way or both; "
        "say which with --read-as directed or --undirected"
    )
    COUNTS = (
        "line {0} may be an edge, or may count the nodes and edges of a split network; "
        "delete its second number if it counts, or else put the header source,target above it"
    )
    HEADER = (
        "line {0} may be a header, or an edge that is apart from all others; "
        "put # before it if it is a header, or else put the header source,target above it"
    )
    SIZES = (
        "line {0} may be an edge, or may give the size of a matrix and its number of entries; "
        "put the header source,target,weight above it, or row,col,value in its place"
    )
    COLUMNS = (
        "it is ambiguous: the first column could be nodes, or could number the rows; "
        "name every column, with source and target over the ends"
    )
    COMMENT = (
        "line {0}: {1:q} may be a name, or a name and a comment; "
        "put a name in quotes, or a space after the # of a comment"
    )
