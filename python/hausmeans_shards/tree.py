"""The order in which summaries merge."""
from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

Shard = TypeVar("Shard")
Node = TypeVar("Node")

DEFAULT_FAN_IN = 16


def merge_tree(shards: Sequence[Shard], fan_in: int, leaf: Callable[[Shard], Node],
               merge: Callable[[Sequence[Shard], list[Node]], Node]) -> Node:
    """Merges runs of `fan_in`, then runs of those. The shape follows from the order of the shards
    alone, and so does the result. `merge` gets the shards below it, and its children."""
    if len(shards) == 1:
        return leaf(shards[0])
    width = 1
    while width * fan_in < len(shards):
        width *= fan_in
    return merge(shards, [merge_tree(shards[first:first + width], fan_in, leaf, merge)
                          for first in range(0, len(shards), width)])
