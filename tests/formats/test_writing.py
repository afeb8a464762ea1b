import warnings

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ippsbench as ib
from ippsbench.formats.parsing import WRITTEN_FORMATS
from ippsbench.problem.fingerprint import fingerprint
from ippsbench.problem.generate import Recipe, generate
from support.instances import brute_force, instances
from support.outcomes import sometimes_exercised


@given(instance=instances())
def test_json_holds_everything(tmp_path, instance):
    ib.save(instance, tmp_path / "copy.json")
    assert ib.load(tmp_path / "copy.json") == instance


@sometimes_exercised
@given(instance=instances(), kind=st.sampled_from(WRITTEN_FORMATS))
def test_a_format_keeps_the_optimum_or_is_refused(tmp_path, count, instance, kind):
    path = tmp_path / "copy"
    path.unlink(missing_ok=True)
    try:
        with warnings.catch_warnings(action="ignore"):
            ib.save(instance, path, format=kind)
    except ib.InputError:
        assert not path.exists()
    else:
        assert brute_force(ib.load(path, format=kind)) == brute_force(instance)
    count(path.exists())


@pytest.mark.parametrize(
    ("degrees", "kinds"),
    [
        ({}, {"json", "fjs", "assembly", "scheduleopt", "ipps", "csv", "xlsx"}),
        ({"routing": 0, "operations": 5}, set(WRITTEN_FORMATS) - {"workers"}),
        ({"sequence": 0.6}, {"json", "ipps", "csv", "xlsx"}),
        ({"sequence": 0.6, "process": 0.6}, {"json", "ipps"}),
    ],
)
def test_exactly_the_formats_that_can_hold_an_instance_are_written(tmp_path, degrees, kinds):
    instance = generate(Recipe(**degrees), 0, "made")
    for kind in WRITTEN_FORMATS:
        if kind in kinds:
            ib.save(instance, tmp_path / kind, format=kind)
            assert fingerprint(ib.load(tmp_path / kind)) == fingerprint(instance)
        else:
            with pytest.raises(ib.InputError, match="cannot hold"):
                ib.save(instance, tmp_path / kind, format=kind)


@pytest.mark.filterwarnings("ignore:.*is read as one machine")
def test_names_are_neither_dropped_nor_run_as_formulas(tmp_path):
    instance = ib.Instance("x", [ib.Job("=1+1", [ib.Operation("'@齿轮", {'a,"b"': 1})])])
    with pytest.raises(ib.InputError, match="--drop-names"):
        ib.save(instance, tmp_path / "x.fjs")
    for name in ("x.csv", "x.xlsx"):
        ib.save(instance, tmp_path / name)
        assert ib.load(tmp_path / name) == instance
    assert "\n'=1+1," in (tmp_path / "x.csv").read_text("utf-8")
    assert openpyxl.load_workbook(tmp_path / "x.xlsx").active["A2"].data_type == "s"
