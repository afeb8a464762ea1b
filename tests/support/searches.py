"""The searches' insides, started on an instance."""

from types import SimpleNamespace

from hypothesis import strategies as st

from ippsbench import Budget
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.objectives import Objective
from ippsbench_heuristics.ipplega.solve import Ipplega
from ippsbench_heuristics.memetic.parameters import MemeticParameters
from ippsbench_heuristics.memetic.solve import new_threads
from support.instances import instances

RECIPES = st.builds(
    Recipe,
    jobs=st.integers(2, 6),
    operations=st.integers(2, 10),
    sequence=st.sampled_from([0, 0.5, 1]),
    process=st.sampled_from([0, 0.5]),
    max_time=st.sampled_from([2, 50]),
    assembly=st.booleans(),
)
SHOPS = instances(most_nodes=24) | st.builds(generate, RECIPES, st.integers(0, 99), st.just("g"))


def thread_for(instance, objective="makespan", seed=0, **parameters):
    task = SimpleNamespace(
        instance=instance,
        objective=objective,
        goal=Objective(instance, objective),
        parameters=MemeticParameters(**parameters),
        budget=Budget(),
        seed=seed,
    )
    return new_threads(task, 1)[0]


def populated(instance, parameters):
    search = Ipplega(instance, Objective(instance), parameters, seed=0)
    list(search.populate(None))
    return search
