import re
import warnings
from pathlib import Path

import pytest

from ippsbench import load
from ippsbench.catalog.resolve import find_targets
from ippsbench.errors import InputWarning
from ippsbench.formats.options import ReadOptions
from ippsbench.harness.studies.experiment import Terms, read_experiment
from ippsbench.harness.studies.request import StudyRequest
from ippsbench.methods.spec import MethodSpec
from support.commands import EXAMPLES, results


def test_the_example_expands_its_grid():
    requests = read_experiment(EXAMPLES / "experiment.toml").requests(
        [(load("prob1-1"), "makespan")], Terms()
    )
    labels = [request.method.label for request in requests]
    assert labels == ["cpsat", *["ipplega[population=50]", "ipplega[population=500]"] * 3]
    assert {request.budget.seconds for request in requests} == {1}
    assert requests[-1].method.parameters["crossover"] == 0.5


def test_each_budget_is_a_contestant_of_its_own(cli):
    Path("e.toml").write_text('instances = "prob1-1"\nmethods = ["greedy"]\ntime_limit = [1, 2.5]')
    cli("run", "e.toml", "--out=o", "--figures=0")
    assert [row["method"] for row in results("o")] == ["greedy 1 s", "greedy 2.5 s"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seeds = = 3", "line 2"),
        ("time_limt = 3", "did you mean 'time_limit'"),
        ("seeds = -1", "'seeds' takes whole numbers"),
        ("version = 4", "format version 3, not 4"),
        ('[[methods]]\nname = "ga"\ngrid = {population = [1]}', "method 1: .*'population'"),
        ('[[methods]]\nname = "p"\ncommand = "ls | wc"', "must be a list"),
        ('[[methods]]\nname = "p"\ncommand = ["no-such-program"]', "not found"),
    ],
)
def test_faults_are_explained(tmp_path, text, message):
    (tmp_path / "e.toml").write_text(f'instances = ["prob1-1"]\n{text}')
    with pytest.raises(ValueError, match=rf"e\.toml: .*{message}"):
        read_experiment(tmp_path / "e.toml")


def test_a_folder_with_namesakes(cli):
    for folder, time in (("a", 1), ("b", 2)):
        Path("shops", folder).mkdir(parents=True)
        Path("shops", folder, "x.csv").write_text(f"job,operation,machine,time\nA,1,M,{time}\n")
    Path("shops/README.md").write_text("Not an instance.")
    cli("run", "shops", "--methods=greedy", "--out=o", "--figures=0")
    assert [(r["instance"], r["makespan"]) for r in results("o")] == [("a/x", "1"), ("b/x", "2")]


@pytest.mark.slow
def test_kims_published_schedules_are_imported_and_ranked(cli, data):
    cli("fetch", "kim", "--from", data)
    cli("run", "kim", "--methods=greedy", "--out=o", "--figures=0")
    folder = data / "ipps-drl/data_test/kim/drl_solution"
    status, output, _ = cli("import", folder, "--name=learned", "--out=o", "--figures=0")
    gaps = [float(row["gap"]) for row in results("o") if row["method"] == "learned"]
    assert (status, len(gaps)) == (0, 24)
    assert sum(gaps) / 24 == pytest.approx(7.8, abs=0.05)
    assert re.search(r"7\.8\d% for learned", output)


def test_invalid_and_absent_imports_count_against_their_method(cli):
    Path("prob1-1.csv").write_text("job,operation,machine,start,end\n1,1,2,0,3\n")
    words = "--instances=prob1-1", "--instances=prob2-1", "--name=theirs", "--out=o"
    assert cli("import", "prob1-1.csv", *words)[0] == 1
    assert [row["status"] for row in results("o")] == ["invalid", "no_solution"]


@pytest.mark.slow
def test_an_output_folder_does_not_hide_the_suite_of_its_name(cli):
    words = "run", "paper", "--methods=greedy", "--out=paper", "--figures=0"
    assert cli(*words)[0] == 0
    assert "6 of 6 runs are already stored" in cli(*words)[2]


def test_a_kept_table_of_results_does_not_hide_the_suite_of_its_name(cli):
    Path("paper").mkdir()
    Path("paper/results.csv").write_text("instance,method\n")
    assert len(find_targets([(Path(), "paper")], ReadOptions())) == 6
    cli("generate", "--out=paper/own.json")
    with pytest.warns(UserWarning, match="skipping results.csv"):
        assert len(find_targets([(Path(), "paper")], ReadOptions())) == 1


def test_an_exact_method_with_only_a_budget_of_evaluations_is_a_warning():
    def plan(**terms):
        methods = [MethodSpec.named("cpsat")]
        return StudyRequest(["prob1-1"], methods, terms=Terms(evaluations=[9], **terms)).plan()[0]

    with pytest.warns(InputWarning, match="may take an hour"):
        plan()
    with warnings.catch_warnings(action="error"):
        assert plan(time_limit=[2])[0].budget.seconds == 2
