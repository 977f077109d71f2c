"""Reachability in directed graphs, given as each node's successors."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import TypeVar

N = TypeVar("N", bound=Hashable)


def reached(successors: Mapping[N, Collection[N]], starts: Iterable[N]) -> set[N]:
    """The starts, and every node that a path from one leads to."""
    found = set(starts)
    frontier = set(found)
    while frontier and len(found) < len(successors):
        frontier = {node for known in frontier for node in successors[known]} - found
        found |= frontier
    return found


def strong_components(successors: Mapping[N, Collection[N]]) -> list[list[N]]:
    """The largest sets of nodes that all reach one another, in the order of the nodes."""
    predecessors: dict[N, list[N]] = {node: [] for node in successors}
    for node, targets in successors.items():
        for target in targets:
            predecessors[target].append(node)
    components: list[list[N]] = []
    placed: set[N] = set()
    for node in successors:
        if node not in placed:
            members = reached(successors, [node]) & reached(predecessors, [node])
            components.append([other for other in successors if other in members])
            placed |= members
    return components


def irreducible_blocks(nonzero: Iterable[Iterable[object]]) -> list[list[int]]:
    """The indices of each diagonal block of a matrix, given which of its entries are not zero."""
    uses = {i: [j for j, entry in enumerate(row) if entry] for i, row in enumerate(nonzero)}
    return strong_components(uses)
