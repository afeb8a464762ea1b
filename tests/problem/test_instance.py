import itertools
from dataclasses import replace

import pytest
from hypothesis import given

from ippsbench import InputError, Instance, Job, Operation, load
from ippsbench.problem.features import features
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.generate import Recipe, generate
from ippsbench.problem.plans import count_plans
from support.instances import ancestors, instances, plans
from support.wild import wild_shops

Y_SHAPE = {"1234", "1324", "3124"}
SEQUENCE_OPTIONS = {
    "prob1-1": [{"12"}, {"12"}, {"123", "132", "312"}, {"12"}, Y_SHAPE],
    "prob2-1": [
        *[{"12"}, {"12"}, {"123", "213", "231"}, {"1"}],
        *[{"1234", "1324", "2134", "2314", "3214", "3124"}, {"12"}, {"12"}, Y_SHAPE],
    ],
    "prob3-1": [{"1234"}] * 5,
}


def op(name, after=None):
    return Operation(name, {"M": 1}, after)


@pytest.mark.parametrize("name", SEQUENCE_OPTIONS)
def test_graphs_allow_exactly_the_papers_sequence_options(name):
    for job, expected in zip(load(name).jobs, SEQUENCE_OPTIONS[name], strict=True):
        orders = itertools.permutations(job.predecessors)
        allowed = (o for o in orders if all(ancestors(job, n) <= {*o[:i]} for i, n in enumerate(o)))
        assert set(map("".join, allowed)) == expected


@pytest.mark.parametrize(("name", "size"), [("2", (16, 40)), ("3", (32, 80)), ("4", (64, 160))])
def test_reconstructed_problems_have_the_sizes_of_table_3(name, size):
    found = features(load(f"prob2-{name}"))
    assert (found.jobs, found.operations) == size


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Operation("a"), "no machine"),
        (lambda: Operation("a", {"M": -1}), "negative time"),
        (lambda: Operation("a", {"M": 1.5}), "not a whole number"),
        (lambda: Job("j", [op("a", ["b"]), op("b", ["a"])]), "cycle: 'a' -> 'b' -> 'a'"),
        (lambda: Job("j", [op("a", ["z"])]), "'z', which is not an operation"),
        (lambda: Job("j", [op("a"), op("a")]), "appears twice"),
        (lambda: Job("j", [op("a"), op("b")], [[["a"]]]), "two or more branches"),
        (lambda: Job("j", map(op, "abc"), [[["a"], ["b"]], [["b"], ["c"]]]), "overlaps"),
        (lambda: Instance("i", [Job("j", [op("a")])], ["other"]), "not declared"),
        (lambda: Instance("i", []), "no jobs"),
    ],
)
def test_faults_are_explained(build, message):
    with pytest.raises(InputError, match=message):
        build()


def nested_job(depth):
    names = [str(number) for number in range(depth + 1)]
    return Job("j", map(op, names), [[names[i : i + 1], names[i + 1 :]] for i in range(depth)])


def test_nesting_is_allowed_up_to_its_limit():
    assert count_plans(Instance("i", [nested_job(100)]).graph) == [101]
    with pytest.raises(InputError, match="limit of 100"):
        nested_job(101)


@given(instances())
def test_free_order_is_found_exactly(instance):
    def is_free(job):
        pairs = (pair for plan in plans(job) for pair in itertools.combinations(plan, 2))
        return any(a not in ancestors(job, b) and b not in ancestors(job, a) for a, b in pairs)

    assert features(instance).unordered_jobs == sum(map(is_free, instance.jobs))


@given(instances())
def test_fingerprint_follows_content_not_names(instance):
    def changed(rename, extra):
        def operation(old):
            return replace(old, options={rename + m: t + extra for m, t in old.options.items()})

        jobs = [
            Job(rename + j.name, map(operation, j.operations), j.choices) for j in instance.jobs
        ]
        return Instance("other", jobs, assembly=instance.assembly)

    assert fingerprint(changed("x", 0)) == fingerprint(instance) != fingerprint(changed("", 1))


def test_generator_is_seeded_and_follows_each_degree():
    def made(seed=0, **degrees):
        return generate(Recipe(jobs=20, machines=9, operations=8, **degrees), seed, "g")

    assert made(1) == made(1) != made(2)
    assert features(made(routing=0)) == (20, 9, 160, 1, 0, 0, False, [], 0, 0, None)
    assert features(made(routing=0.5)).options_per_operation == 5
    assert features(made(sequence=1))[4:7] == (20, 0, False)
    assert features(made(process=1)).unordered_jobs == 0
    assert features(made(process=1)).or_choices > features(made(process=0.1)).or_choices > 0


@given(wild_shops(most_nodes=14))
def test_binding_predecessors_imply_every_precedence_of_every_plan(shop):
    graph = shop.graph
    binding = graph.binding_predecessors()
    for job, nodes in zip(shop.jobs, graph.job_nodes, strict=True):
        for plan in plans(job):
            implied = {}
            for node in (n for n in nodes if graph.names[n][1] in plan):
                direct = [other for other in binding[node] if other in implied]
                implied[node] = {graph.names[n][1] for n in direct}.union(*map(implied.get, direct))
                assert implied[node] == ancestors(job, graph.names[node][1]) & plan


@pytest.mark.parametrize(
    "fields", [{"jobs": 2.5}, {"routing": "0.3"}, {"vehicles": "2"}, {"shifts": "no"}]
)
def test_a_recipe_takes_only_numbers(fields):
    with pytest.raises(InputError, match=r"must be (an integer|a number|True or False), not"):
        Recipe(**fields)
