"""Wires IPPLEGA's four modules to a task."""

from collections.abc import Iterator

import numpy as np

from ippsbench import Instance, Schedule, Task
from ippsbench.errors import TooLargeError
from ippsbench.problem.objectives import Objective
from ippsbench.problem.plans import plan_of

from ..draws import generator, new_state
from ..engine.objectives import build_objectives
from ..engine.rules import is_classic
from ..engine.shop import NEVER, option_of, warm_up_instance
from ..engine.timetable import table_placements
from ..pacing import Reporter, Slices
from .decoding import decode_chromosome
from .encoding import Chromosome, chromosome_view, copy_individual, new_population
from .evolutionary_algorithm import Evolution, Settings, evolve
from .parameters import NOT_THE_PAPERS, IpplegaParameters
from .population_generator import ATC, EDD, FIFO, LPT, SPT, PopulationGenerator
from .schemata_learning import new_memories

_MOST_GENES = 500_000_000


def run(task: Task) -> None:
    parameters: IpplegaParameters = task.parameters
    search = Ipplega(task.instance, task.goal, parameters, task.seed)
    if parameters.population == IpplegaParameters.population:
        task.note("population", NOT_THE_PAPERS)
    reporter, slices = Reporter(), Slices()
    for _ in search.populate(task.start):
        task.count_evaluations()
        reporter.offer(task, search.value, search.schedule, last=False)
        if reporter.out_of_time(task):
            break
    else:
        while not search.is_finished and not reporter.out_of_time(task):
            slices.run(lambda n: task.count_evaluations(search.advance(n, task.evaluations_left())))
            reporter.offer(task, search.value, search.schedule, last=False)
    reporter.offer(task, search.value, search.schedule, last=True)


def warm_up(parameters: IpplegaParameters, rules: frozenset[str], objective_name: str) -> None:
    small = IpplegaParameters(2, seeding=parameters.seeding)
    search = Ipplega(*warm_up_instance(is_classic(rules, objective_name), rules), small, seed=0)
    list(search.populate(None))
    search.advance(2, 2)


def _settings(parameters: IpplegaParameters) -> Settings:
    values = vars(parameters) | {
        "is_generational": parameters.replacement == "generational",
        "marks_generation": parameters.operational_scope == "generation",
    }
    return Settings(*(values[name] for name in Settings._fields))


class Ipplega:
    def __init__(
        self, instance: Instance, objective: Objective, parameters: IpplegaParameters, seed: int
    ) -> None:
        graph = instance.graph
        genes = 6 * graph.size * parameters.population
        if genes > _MOST_GENES:
            raise TooLargeError(f"it needs {genes:,} genes; lower the parameter 'population'")
        self.graph, self.parameters, self.born = graph, parameters, 0
        self._source = source = PopulationGenerator(instance, objective, parameters.active_decoding)
        self.shop = shop = source.shop
        self.priority_rules = [SPT, LPT, FIFO, *[EDD, ATC] * (objective.kind.origin == "due")]
        self.rng = generator(seed)
        self.evolution = Evolution(
            settings=_settings(parameters),
            objectives=build_objectives([objective]),
            even=new_population(shop, parameters.population),
            odd=new_population(shop, parameters.population),
            best=new_population(shop, 1),
            memories=new_memories(
                shop, parameters.memory_size, min(parameters.probes, parameters.population)
            ),
            matrix=source.matrix,
            table=source.table,
            counts=np.zeros((3, len(graph.job_nodes)), np.int64),
            random=new_state(self.rng),
        )

    @property
    def value(self) -> int:
        return int(self.evolution.best.value[0])

    @property
    def is_finished(self) -> bool:
        return self._births_left() == 0

    def _births_left(self) -> int:
        generations, size = self.parameters.generations, self.parameters.population
        return NEVER if generations is None else generations * size - self.born

    def populate(self, start: Schedule | None) -> Iterator[None]:
        """Build the first generation, pausing after each individual."""
        shop, run = self.shop, self.evolution
        for index in range(self.parameters.population):
            individual = chromosome_view(shop, run.even, index)
            rule = self.priority_rules[index % len(self.priority_rules)]
            if not self.parameters.seeding:
                self._source.draw_at_random(individual, run.random)
            else:
                if rule == self.priority_rules[0]:
                    job_order = self.rng.permutation(len(shop.is_chain))
                    self._source.draw_and_route(individual, job_order, run.random)
                else:
                    copy_individual(run.even, index - 1, run.even, index)
                self._source.order_by(rule, individual, job_order)
            if start is not None and index == self.parameters.population - 1:
                self._encode(start, individual)
            run.even.value[index] = self._decode(individual)
            if run.even.value[index] < self.value:
                copy_individual(run.even, index, run.best, 0)
            yield

    def advance(self, births: int, allowance: int) -> int:
        """Breed some children and return how many were evaluated."""
        births = min(births, self._births_left())
        births, evaluations = evolve(self.shop, self.evolution, self.born, births, allowance)
        self.born += births
        return evaluations

    def schedule(self) -> Schedule:
        table = self.evolution.table
        self._decode(chromosome_view(self.shop, self.evolution.best, 0))
        return self.graph.schedule(table_placements(self.shop, table))

    def _decode(self, individual: Chromosome) -> int:
        run = self.evolution
        return decode_chromosome(self.shop, run.objectives, individual, run.table)

    def _encode(self, schedule: Schedule, individual: Chromosome) -> None:
        graph, shop = self.graph, self.shop
        rank = [0] * graph.size
        placed = graph.placements(schedule)
        for position, own in enumerate(placed):
            rank[own.node] = position
            individual.machine_selection[own.node] = option_of(graph, shop, own)
        for node, before in enumerate(graph.predecessors):
            rank[node] = max([rank[node], *(rank[other] for other in before)])
        individual.operation_order[:] = shop.job[np.argsort(rank, kind="stable")]
        individual.sequence[:] = np.lexsort((np.array(rank), shop.job))
        individual.plan[:] = plan_of(graph, {node for node, _, _ in placed})
