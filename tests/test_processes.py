import pytest

from ippsbench.processes import cpu_quotas

V1 = "cpu,cpuacct/slurm/job"


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, [2]),
        ("0::/", {"cpu.max": "max 100000"}, []),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, [3]),
        (
            "4:cpu:/docker/x",
            {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"},
            [1],
        ),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, []),
        (
            "9:memory:/m\n4:cpu,cpuacct:/slurm/job",
            {f"{V1}/cpu.cfs_quota_us": "4000", f"{V1}/cpu.cfs_period_us": "1000"},
            [4],
        ),
        ("junk", {"cpu.max": "junk"}, []),
    ],
)
def test_quotas_of_both_cgroup_versions_are_found(tmp_path, groups, files, cores):
    paths = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in {"proc/self/cgroup": groups, **paths}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert list(cpu_quotas(tmp_path)) == cores
