"""From a network or matrices, with no schedule file around them, to the `Schedule`."""

from dataclasses import replace
from typing import Any

from exactsym.errors import InputError
from exactsym.exact.formulas import names_in, read_formula
from exactsym.exact.rationals import counted
from exactsym.formats.matrices.common import (
    Matrices,
    is_nearly_stochastic,
    is_symmetric_and_hollow,
    is_zero_one,
    looks_like_adjacency,
)
from exactsym.formats.options import ReadOptions
from exactsym.groups.named import symmetric_group
from exactsym.schedules.matrix_entries import WithPrecision
from exactsym.schedules.network import Network
from exactsym.schedules.protocols import (
    AT_ONCE,
    WITHOUT_ALPHA,
    network_schedule,
    protocol_named,
)
from exactsym.schedules.rounding import read_precision
from exactsym.schedules.schedule import Schedule


def bare_schedule(content: Network | Matrices, options: ReadOptions) -> Schedule:
    settings: dict[str, Any] = {
        "parameters": options.parameters,
        "action": options.action,
        "claim": options.claim or "symmetrizes",
        "read_with": options.recorded(),
    }
    if isinstance(content, Matrices) and options.protocol is None:
        schedule = _matrix_schedule(content, options, settings)
    else:
        protocol = protocol_named(options.protocol)
        alpha = alpha_for(protocol, None, options, options.parameters)
        settings["window"] = options.window if protocol == "fair" else None
        networks = networks_in(content, options)
        if networks[1:] and protocol not in AT_ONCE:
            raise InputError(
                f"it holds {len(networks):,} adjacency matrices, and the protocol {protocol} takes one; "
                "use --protocol metropolis, laplacian or neighbours for one step on each"
            )
        schedule = network_schedule(networks, protocol, alpha, **settings)
    schedule.require_parameters(options.parameters)
    return schedule


def networks_in(content: Network | Matrices, options: ReadOptions) -> list[Network]:
    if isinstance(content, Network):
        if options.read_as == "matrix":
            raise InputError("--read-as matrix does not apply: this can only be a graph; leave it out")
        networks = [content]
    else:
        networks = content.networks(read_precision(options.precision))
    return [_both_ways(network) if options.undirected else network for network in networks]


def _both_ways(network: Network) -> Network:
    if not network.one_way:
        return network
    note = f"As --undirected asks, {counted(len(network.one_way), 'one-way link')} read as going both ways."
    return replace(network, one_way=(), notes=(*network.notes, note))


def alpha_for(protocol: str, written: Any, options: ReadOptions, parameters: Any) -> Any:
    """The flag comes first, then a parameter alpha set by a flag, then the file, then its parameter alpha."""
    if options.alpha is not None:
        return options.alpha
    if protocol in WITHOUT_ALPHA:
        # The file's alpha was for the file's own protocol.
        return None if options.protocol else written
    if "alpha" in options.parameters and (written is None or not names_in(read_formula(written))):
        return "alpha"
    return "alpha" if written is None and "alpha" in parameters else written


def _matrix_schedule(matrices: Matrices, options: ReadOptions, settings: dict[str, Any]) -> Schedule:
    stack, notes = matrices.stack, matrices.described()
    if all(map(is_zero_one, stack)) and any(map(looks_like_adjacency, stack)):
        raise InputError(
            "its entries are all 0 or 1, so it looks like an adjacency matrix, not mixing weights; "
            "say what the nodes do on that graph, as with --protocol metropolis"
        )
    options.refuse(["alpha", "undirected"], "goes with --protocol, which reads a matrix as a graph")
    if all(is_symmetric_and_hollow(m) and (is_zero_one(m) or not is_nearly_stochastic(m)) for m in stack):
        notes.append("If this is an adjacency matrix, pass --protocol to say what the nodes do on it.")
    group, precision = symmetric_group(matrices.points), read_precision(options.precision)
    steps = [
        {"matrix": WithPrecision(matrix, precision, f"Matrix {k}: " if stack[1:] else "")}
        for k, matrix in enumerate(stack, 1)
    ]
    return Schedule(group, steps, notes=notes, **settings)
