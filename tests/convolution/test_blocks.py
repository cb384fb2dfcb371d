import random

import pytest

from exactsym.engines.actions.representations import lift_blocks
from exactsym.engines.convolution.blocks import permutation_block
from exactsym.groups.catalog import read_group
from exactsym.groups.perm import Perm
from tests.oracle import elements_of


@pytest.mark.parametrize("name", ["S2", "S3", "S4", "A4", "C6"])
def test_blocks_are_representations_with_the_right_average(name):
    group, rng = read_group(name, None), random.Random(0)
    elements = list(map(Perm.from_images, elements_of(name)))
    blocks = lift_blocks(group)
    assert sum(block.size ** (2 if name[0] == "S" else 1) for block in blocks) == len(elements)
    for block in [*blocks, permutation_block(group)]:
        for h, g in (rng.choices(elements, k=2) for _ in range(10)):
            assert block.matrix(h * g) == block.matrix(h) * block.matrix(g)
        assert block.combination((g, 1) for g in elements) / len(elements) == block.average
