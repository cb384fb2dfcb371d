"""`load`: from a file, a graph or an array to a `Schedule`."""

from collections.abc import Mapping
from typing import Any

from exactsym.core.advice import as_written
from exactsym.formats.options import ReadOptions
from exactsym.formats.sources import place_of, read_source
from exactsym.schedules.horizons import up_to
from exactsym.schedules.schedule import Schedule


@as_written()
def load(
    source: Any,
    *,
    parameters: Mapping[str, Any] | None = None,
    action: Any = None,
    claim: str | None = None,
    design: int | None = None,
    protocol: str | None = None,
    alpha: Any = None,
    window: int | None = None,
    horizon: int | None = None,
    key: str | None = None,
    precision: Any = None,
    read_as: str | None = None,
    undirected: bool = False,
    transpose: bool = False,
    push_sum: bool = False,
    registers: int | None = None,
    initial: object = None,
    target: object = None,
    loss: object = None,
) -> Schedule:
    """Read a schedule, graph or matrix file; or take a `Schedule`, a file's table, a graph or an array.

    The options are the command line's flags. `parameters` is `--set`; `window` applies to a fair order.
    With `horizon`, the result has only the steps of the first so many windows, and the claim `window`.

    >>> load({"group": "S2", "step": [{"gossip": [[1, 2]]}]}, claim="symmetrizes").claim
    'symmetrizes'
    >>> import networkx
    >>> load(networkx.petersen_graph(), protocol="metropolis").notes[0]
    'Read as a NetworkX graph: 10 nodes and 15 edges.'
    """
    options = ReadOptions.of(
        parameters=parameters,
        action=action,
        claim=claim if horizon is None else None,
        design=design,
        protocol=protocol,
        alpha=alpha,
        window=window,
        key=key,
        precision=precision,
        read_as=read_as,
        undirected=undirected,
        transpose=transpose,
        push_sum=push_sum,
        registers=registers,
        initial=initial,
        target=target,
        loss=loss,
    )
    schedule = read_source(source, options)
    if horizon is None:
        return schedule
    with place_of(source):
        return up_to(schedule, horizon, window, claim if design is None else "design")
