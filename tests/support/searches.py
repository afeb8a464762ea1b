"""The searches' insides, started on an instance."""

from ippsbench import Budget
from ippsbench.problem.objectives import Goal
from ippsbench_heuristics.ipplega.solve import Ipplega
from ippsbench_heuristics.memetic.parameters import MemeticParameters
from ippsbench_heuristics.memetic.solve import new_lanes


def lane_for(instance, objective="makespan", seed=0, **parameters):
    settings = MemeticParameters(**parameters)
    return new_lanes(instance, Goal(instance, objective), settings, Budget(), seed, 1)[0]


def populated(instance, parameters):
    search = Ipplega(instance, Goal(instance), parameters, seed=0)
    list(search.populate(None))
    return search
