"""Made-up files in the shapes of real ones, each with its true optimum."""

import warnings
from pathlib import Path

import pytest

import ippsbench as ib
from ippsbench.errors import InputWarning

CASES = Path(__file__).with_name("cases")


def optimum(name, **options):
    with warnings.catch_warnings(action="error", category=InputWarning):
        instance = ib.load(CASES / name, **options)
    result = ib.solve(instance, "cpsat")
    assert result.status == "optimal"
    return result.makespan


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("and_or.afjsp", 12),
        ("assembly_job_labels.txt", 14),
        ("chinese_headers.csv", 47),
        ("changeover_headers_a.xlsx", 105),
        ("clock-61-days.xlsx", 88560),
        ("computed_time_a.xlsx", 2),
        ("date-1.5-days.ods", 2160),
        ("machine_count_a.xlsx", 6),
        ("order_book_a.xlsx", 27),
        ("maintenance_sheet_a.xlsx", 15),
        ("unused_family_a.xlsx", 7),
        ("hhmm.csv", 470),
        ("id_headers.csv", 47),
        ("machine_list_semicolon.csv", 21),
        ("matrices.json", 47),
        ("merged_job_cells.xlsx", 47),
        ("merged_plan_cells.xlsx", 8),
        ("nested_lists.json", 18),
        ("orlib_one_instance.txt", 47),
        ("plans_as_subsets.fjs", 14),
        ("predecessor_none.csv", 47),
        ("process_plan_column.csv", 13),
        ("taillard_original.txt", 47),
        ("total_row.csv", 47),
        ("two_matrices.txt", 47),
        ("two_sheets.xlsx", 47),
        ("units_row.csv", 47),
        ("wide_dash.csv", 18),
    ],
)
def test_a_plain_file_is_read_without_a_word(name, value):
    assert optimum(name) == value


@pytest.mark.parametrize(
    ("name", "flag", "options", "value"),
    [
        ("empty_predecessors.csv", "--order rows", {"order": "rows"}, 47),
        (
            "erp_quantity_setup.csv",
            "--column quantity=",
            {"columns": {"quantity": "Quantity"}},
            675,
        ),
        ("flow_shop_matrix.xlsx", "--format flowshop", {"format": "flowshop"}, 61),
        ("job_id_grid.txt", "--format ragged", {"format": "ragged"}, 47),
        ("numbers_and_text.xlsx", "--decimal-mark", {"decimal_mark": ","}, 2.375),
        ("repeated_operation.csv", "--repeats visits", {"repeats": "visits"}, 22),
        ("sorted_by_machine.csv", "--order numbers", {"order": "numbers"}, 47),
        ("two_matrices_small_times.txt", "--format", {"format": "taillard"}, 25),
        ("wide_9999.csv", "--not-eligible 9999", {"not_eligible": 9999}, 18),
        ("wide_zero.csv", "--not-eligible 0", {"not_eligible": 0}, 18),
        ("zero_not_eligible_long.csv", "--not-eligible 0", {"not_eligible": "0"}, 18),
    ],
)
def test_a_doubt_is_named_with_the_flag_that_settles_it(name, flag, options, value):
    with pytest.raises((InputWarning, ib.InputError), match=flag):
        optimum(name)
    assert optimum(name, **options) == value


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("error_cells.xlsx", "line 3: the column 'job' holds the spreadsheet error '#REF!'"),
        ("formula_without_value.xlsx", "line 3: the column 'after' is a formula with no stored"),
        ("date_as_number_a.csv", "20270104 in the column 'Due date' looks like a calendar date"),
        ("labelled_due_a.txt", "its shape is not known"),
        ("shared_time_fjs_a.txt", "its shape is not known"),
        ("near_twins.csv", "line 6: 'drill' and 'drill.' are read as two different machines"),
        ("orlib_two_instances.txt", "2 instances, 'demo1', 'demo2'; name one as"),
    ],
)
def test_damage_is_named(name, message):
    with pytest.raises((InputWarning, ib.InputError), match=message):
        optimum(name)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("wide_coded_rows.csv", 18),
        ("wide_zero.csv", 18),
        ("erp_quantity_setup.csv", 675),
        ("json_records_a.json", 6),
        ("two_matrices_small_times.txt", 25),
        # These were read by a documented rule before, and keep that meaning.
        ("zero_not_eligible_long.csv", 2),
        ("empty_predecessors.csv", 46),
    ],
)
def test_the_reading_that_comes_with_a_warning(name, value):
    with pytest.warns(InputWarning):
        assert ib.solve(ib.load(CASES / name), "cpsat").makespan == value


@pytest.mark.filterwarnings("ignore::ippsbench.errors.InputWarning")
def test_cases_with_a_further_flag_or_objective():
    totals = ib.load(CASES / "total_beside_qty_a.xlsx", columns={"ignore": "Order qty"})
    assert ib.solve(totals, "cpsat").makespan == 12
    masses = ib.load(CASES / "mass_as_weight_a.csv")
    assert ib.solve(masses, "cpsat", objective="tardiness").value == 3
    assert optimum("rate_as_time_a.csv", columns={"time": "units_per_hour"}) == 2
    with pytest.raises(ib.InputError, match="sheet 'Steps': line 2: the job is missing"):
        ib.load(CASES / "sheet_not_named_a.xlsx")
