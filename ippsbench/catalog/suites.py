"""The named benchmark suites, and where their files are once fetched."""

import json
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ippsbench.cache import cache_folder
from ippsbench.catalog.bundled import bundled_table, documents
from ippsbench.catalog.due_dates import with_due_dates
from ippsbench.formats.options import ReadOptions
from ippsbench.formats.reading import read_instance
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import MAKESPAN

PAPER = "paper"


class Pin(NamedTuple):
    """A file's path in its repository, and its checksum."""

    path: str
    sha256: str


class Member(NamedTuple):
    name: str
    pin: Pin
    optimum: int | None
    due_factor: str | None = None
    """Set where the instance is the file's shop with due dates derived from this."""


@dataclass(frozen=True)
class Suite:
    name: str
    authors: str
    licence: str
    repository: str
    commit: str
    format: str
    bounds: Pin | None
    members: list[Member]
    objective: str = MAKESPAN
    values: str | None = None
    """A bundled table of its best known values."""
    aliases: tuple[str, ...] = ()
    """Other names for it. Suites that share one form a group."""
    results: tuple[tuple[str, Pin], ...] = ()
    """Engines whose results on it are published, each with its file."""
    vehicles: int | None = None

    @property
    def folder(self) -> Path:
        return cache_folder() / "suites" / self.commit

    @property
    def credit(self) -> str:
        return f"{self.authors}, from {self.repository} ({self.licence})"

    def path(self, pin: Pin) -> Path:
        return self.folder / pin.path

    def read(self, member: Member, vehicles: int | None = None) -> Instance:
        """`vehicles` takes the place of the suite's own fleet."""
        options = ReadOptions(self.format, vehicles=self.vehicles if vehicles is None else vehicles)
        instance = read_instance(self.path(member.pin), options)
        if member.due_factor:
            instance = with_due_dates(instance, Fraction(member.due_factor))
        return replace(instance, name=member.name, note=f"From {self.credit}.")

    def fetched(self) -> list[Member]:
        return [member for member in self.members if self.path(member.pin).is_file()]


def _results(table: str) -> tuple[tuple[str, Pin], ...]:
    rows = bundled_table(f"values/{table}")
    return tuple((row["engine"], Pin(row["path"], row["sha256"])) for row in rows)


@cache
def suites() -> dict[str, Suite]:
    found = {}
    for name, file in documents("suites").items():
        fields = json.loads(file.read_bytes())
        members = [
            Member(
                m["name"],
                Pin(f"{fields['folder']}/{m['file']}", m["sha256"]),
                m.get("optimum"),
                m.get("due_factor"),
            )
            for m in fields["instances"]
        ]
        found[name] = Suite(
            name=name,
            bounds=Pin(**fields["bounds"]) if "bounds" in fields else None,
            members=members,
            objective=fields.get("objective", MAKESPAN),
            values=fields.get("values"),
            vehicles=fields.get("vehicles"),
            aliases=tuple(fields.get("aliases", ())),
            results=_results(fields["results"]) if "results" in fields else (),
            **{k: fields[k] for k in ("authors", "licence", "repository", "commit", "format")},
        )
    return found


def suites_named(name: str) -> list[Suite]:
    """One suite, or a group of them. Hurink's sets also go by `vdata` and so on."""
    everything, name = suites().values(), name.lower()
    groups = {
        "all": list(everything),
        "hurink": [suite for suite in everything if suite.name.startswith("hurink-")],
        "assembly": [suite for suite in everything if suite.format == "assembly"],
        "jobshop": [
            suite
            for suite in everything
            if suite.format in ("jobshop", "ragged") and suite.objective == MAKESPAN
        ],
    }
    return groups.get(name) or [
        s for s in everything if s.name in (name, f"hurink-{name}") or name in s.aliases
    ]


def member_named(name: str) -> tuple[Suite, Member] | None:
    """By its own name, such as `la01_vdata`, or by suite and file, such as `vdata/la01`."""
    prefix, _, wanted = name.lower().rpartition("/")
    members = [(s, m) for s in suites_named(prefix or "all") for m in s.members]
    by_name = [pair for pair in members if pair[1].name == wanted]
    by_file = [pair for pair in members if Path(pair[1].pin.path).stem.lower() == wanted]
    # A file's name means the suite that is the file as it stands, where there is one.
    unlimited = [pair for pair in by_file if pair[0].format != "workers" and not pair[0].vehicles]
    matches = by_name or [p for p in by_file if not p[0].values] or unlimited or by_file
    return matches[0] if len(matches) == 1 else None
