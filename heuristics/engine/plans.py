"""Changing a process plan inside a kernel."""

from ..draws import below
from ..jit import inlined, signed
from .shop import Array, Shop


@inlined
def switch_plan(shop: Shop, taken: Array, choice: int, random: Array) -> int:
    """Change the choice, draw those that open up inside it, and return their job."""
    job = signed(shop.choice_job[choice])
    for inner in range(choice, shop.choice_start[job + 1]):
        first = shop.branch_start[inner]
        count = shop.branch_start[inner + 1] - first
        current = -1
        for offset in range(count):
            if taken[first + offset]:
                current = offset
            taken[first + offset] = False
        if current < 0:
            current = below(random, count)
        elif inner == choice:
            current = (current + 1 + below(random, count - 1)) % count
        taken[first + current] = taken[shop.choice_parent[inner]]
    return job
