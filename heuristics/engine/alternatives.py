"""Drawing another machine or process plan inside a kernel."""

from ..draws import below, chance
from ..jit import inlined, signed
from .rules import Resources
from .shop import Array, Shop


@inlined
def other_option(shop: Shop, node: int, option: int, random: Array) -> int:
    first, count = shop.option_start[node], shop.option_start[node + 1] - shop.option_start[node]
    return signed(first + (option - first + 1 + below(random, count - 1)) % count)


@inlined
def fast_worker(resources: Resources, option: int, random: Array) -> int:
    """An option on the same machine. Of three draws, it is the fastest."""
    size = resources.crew_size[option]
    rank = min(below(random, size), below(random, size), below(random, size))
    return signed(resources.crew_start[option] + rank)


@inlined
def open_choice(shop: Shop, taken: Array, choice: int, outward: float, random: Array) -> int:
    """This choice or one around it that is to be made. `outward` is the chance to go further."""
    while True:
        parent = shop.choice_parent[choice]
        if not parent or (taken[parent] and not chance(random, outward)):
            return choice
        choice = signed(shop.branch_choice[parent])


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
