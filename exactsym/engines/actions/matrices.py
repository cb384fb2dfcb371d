"""Actions by explicit matrices, which need not be unitary."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, reduce

from exactsym.engines.actions.linear import ZERO, Invariants, LinearAction, Sparse, State
from exactsym.exact.cyclotomic import Number, plain
from exactsym.exact.field_matrices import FieldMatrix, field_degree, require_small_field
from exactsym.groups.group import Group
from exactsym.groups.images import Images
from exactsym.groups.matrix_groups import MatrixGroup
from exactsym.groups.perm import Perm


def _sparse(matrix: FieldMatrix) -> list[Sparse]:
    return [{column: entry for column, entry in enumerate(row) if entry} for row in matrix.rows]


def _dot(row: Sparse, state: State) -> Number:
    return plain(sum((entry * state[column] for column, entry in row.items()), ZERO))


def common_kernel(matrices: Iterable[FieldMatrix], identity: FieldMatrix) -> FieldMatrix:
    return reduce(lambda rows, more: rows.above(more).echelon(), matrices, identity - identity).kernel()


class MatrixAction(LinearAction):
    def __init__(
        self, group: Group, dimension: int, field: int, image: Callable[[Perm], FieldMatrix]
    ) -> None:
        super().__init__(group, dimension)
        self.field, self._image = field, image
        self._matrices: dict[Perm, FieldMatrix] = {}
        self._rows: dict[Perm, list[Sparse]] = {}

    @classmethod
    def of_images(cls, images: Images) -> "MatrixAction":
        return cls(images.group, images.size, images.field, images.matrix)

    @classmethod
    def natural(cls, group: MatrixGroup) -> "MatrixAction":
        return cls(group, group.size, group.field, lambda g: FieldMatrix.of(group.rows(g), group.field))

    @cached_property
    def identity(self) -> FieldMatrix:
        require_small_field(self.dimension, self.field)
        return FieldMatrix.identity(self.dimension, self.field)

    def matrix(self, element: Perm) -> FieldMatrix:
        if element not in self._matrices:
            require_small_field(self.dimension, self.field)
            self._matrices[element] = self._image(element)
        return self._matrices[element]

    def combination(self, weights: Mapping[Perm, Fraction]) -> FieldMatrix:
        return reduce(FieldMatrix.__add__, (self.matrix(g).scaled(weight) for g, weight in weights.items()))

    def rows(self, element: Perm) -> list[Sparse]:
        if element not in self._rows:
            self._rows[element] = _sparse(self.matrix(element))
        return self._rows[element]

    def changes(self, element: Perm, state: State) -> Iterable[tuple[int, Number]]:
        return enumerate(_dot(row, state) for row in self.rows(element))

    def cost(self, element: Perm) -> int:
        return sum(map(len, self.rows(element))) * (2 if self.is_rational else 10 + field_degree(self.field))

    @property
    def character_cost(self) -> int:
        return 10 * (self.dimension * field_degree(self.field)) ** 2

    def character(self, element: Perm) -> Number:
        return plain(sum((row.get(k, ZERO) for k, row in enumerate(self.rows(element))), ZERO))

    def invariants_of(self, generators: Sequence[Perm]) -> "KernelInvariants":
        return KernelInvariants(
            [self.matrix(element) - self.identity for element in generators], self.identity
        )

    @cached_property
    def invariants(self) -> "KernelInvariants":
        return self.invariants_of(self.group.generators)

    def mean_form(
        self, adjoint: Callable[[FieldMatrix], FieldMatrix] = FieldMatrix.adjoint, of_inverses: bool = False
    ) -> FieldMatrix:
        """The mean of `adjoint(a(g)) a(g)`, or else of `a(g) adjoint(a(g))`, one transversal at a time."""
        form = self.identity
        for transversal in reversed(self.group.chain.transversals()):
            matrices = (
                adjoint(self.matrix(g.inverse())) if of_inverses else self.matrix(g) for g in transversal
            )
            terms = (adjoint(matrix) @ form @ matrix for matrix in matrices)
            form = reduce(FieldMatrix.__add__, terms).scaled(Fraction(1, len(transversal)))
        return form


class MatrixConjugation(MatrixAction):
    """`a(M, H) = M H M^-1`, on the entries of `H` by rows."""

    def __init__(self, group: MatrixGroup) -> None:
        def image(element: Perm) -> FieldMatrix:
            left, right = group.rows(element), list(zip(*group.rows(element.inverse()), strict=True))
            rows = [[plain(a * b) for a in first for b in second] for first in left for second in right]
            return FieldMatrix.of(rows, group.field)

        super().__init__(group, group.size**2, group.field, image)
        self._size = group.size

    def name(self, coordinate: int) -> str:
        return f"H[{coordinate // self._size + 1},{coordinate % self._size + 1}]"


class KernelInvariants(Invariants):
    """The common kernels, on the right and on the left, of the `a(g) - I`."""

    def __init__(self, differences: list[FieldMatrix], identity: FieldMatrix) -> None:
        self._fixed = common_kernel(differences, identity)
        self._conserved = common_kernel((matrix.transposed() for matrix in differences), identity)
        self.dimension, self.fixed_dimension = identity.height, self._fixed.height
        columns = self._fixed.transposed()
        self.matrix = identity - identity
        if self.fixed_dimension:
            self.matrix = columns @ (self._conserved @ columns).inverse() @ self._conserved

    def fixed(self) -> list[Sparse]:
        return _sparse(self._fixed)

    def conserved(self) -> list[Sparse]:
        return _sparse(self._conserved)

    def sizes(self) -> tuple[int, int]:
        return self.dimension * self.fixed_dimension, self.dimension**2

    def project(self, state: State) -> State:
        return [_dot(row, state) for row in self.projector_rows()]

    def projector_rows(self) -> list[Sparse]:
        return _sparse(self.matrix)
