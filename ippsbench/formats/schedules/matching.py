"""Searches for the operations that make a schedule's rows valid, where labels leave them open."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ippsbench.checker import check
from ippsbench.errors import InputError, quoted
from ippsbench.problem.gaps import setups_in
from ippsbench.problem.graph import TRUNK
from ippsbench.problem.instance import Instance, Job, Operation
from ippsbench.problem.rules.breaks import Calendars
from ippsbench.problem.rules.transport import TransportRule
from ippsbench.problem.schedule import Entry, Schedule

Candidates = Sequence[Sequence[Operation]]
"""For each row, the operations that it may mean."""

# The problem is as hard as scheduling. A step is one row looked at; these take a few seconds.
_MOST_STEPS, _STEPS_PER_ROW = 3_000_000, 200
# Times are matched beforehand, since a job alone has no breaks.
_WHATEVER_THE_NAMES = ("duration", "machine overlap", "worker overlap", "negative start", "release")


class Matcher:
    def __init__(
        self, instance: Instance, entries: Sequence[Entry], candidates: Candidates
    ) -> None:
        self._instance, self._entries, self._candidates = instance, entries, candidates
        self._steps_left = _MOST_STEPS + _STEPS_PER_ROW * len(entries)
        self._searches: dict[str, tuple[list[int], Iterator[list[str]]]] = {}
        self._calendars = Calendars(instance)
        self._found: dict[str, list[list[str]]] = {}

    def first_valid(self, job: Job, places: list[int]) -> list[str] | None:
        """Names for a job's rows that keep the job's own rules, if there are any."""
        rows = [self._entries[place] for place in places]
        search = _JobSearch(self, self._alone(job), rows, [self._candidates[p] for p in places])
        matches = search.matches()
        if (first := next(matches, None)) is not None:
            self._searches[job.name], self._found[job.name] = (places, matches), [first]
        return first

    def worked(self, row: Entry) -> int:
        """The time from its start to its end that lies outside breaks."""
        if "breaks" not in self._instance.rules or not 0 <= row.start <= row.end:
            return row.end - row.start
        calendar = self._calendars.of(row.machine, row.worker, downtime=False)
        return calendar.worked_by(row.end) - calendar.worked_by(row.start)

    def _alone(self, job: Job) -> Instance:
        """A shop with only the rules whose verdict on one job depends on its operations' names."""
        shop = self._instance
        if not (shop.assembly and "transport" in shop.rules):
            return Instance(job.name, [replace(job, release=0)], assembly=True)
        trips: dict[str, Any] = {own.key: getattr(shop, own.key) for own in TransportRule.fields}
        return Instance(job.name, [job], shop.machines, assembly=True, **trips)

    def spend(self, steps: int, job: str) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise InputError(
                f"job {quoted(job)} has operations that share a name, and too many ways to match "
                "them to the rows; add the column 'plan', or 'unique_name' with each one's own name"
            )

    def with_setups_kept(self, names: list[str]) -> list[str]:
        """Operations of one label may differ in family, which ties a job to its neighbours."""
        if "setups" not in self._instance.rules or not self._found:
            return names
        pending = [iter([(names, frozenset[str]())])]
        while pending:
            if (trial := next(pending[-1], None)) is None:
                pending.pop()
            elif (jobs := self._jobs_to_rematch(*trial)) is None:
                return trial[0]
            else:
                pending.append(self._rematched(*trial, jobs))
        return names

    def _jobs_to_rematch(self, names: list[str], fixed: frozenset[str]) -> list[str] | None:
        """The open jobs at the missed set-up that has fewest, or None if no set-up is missed."""
        self.spend(len(names), next(iter(self._found)))
        entries = (e._replace(operation=n) for e, n in zip(self._entries, names, strict=True))
        missed = (
            {entry.job for entry in (gap.before, gap.after) if entry}
            for gap in setups_in(self._instance, entries)
            if gap.after.start
            < self._calendars.of(gap.after.machine, downtime=False).after(
                max(0, gap.since), gap.time
            )
        )
        open_jobs = (sorted(j for j in jobs - fixed if self._other_matches(j)) for jobs in missed)
        return min(open_jobs, key=len, default=None)

    def _rematched(
        self, names: list[str], fixed: frozenset[str], jobs: list[str]
    ) -> Iterator[tuple[list[str], frozenset[str]]]:
        """One of the jobs must change. Those before it keep their match, so none is tried twice."""
        for job in jobs:
            fixed |= {job}
            for match in self._other_matches(job):
                changed = dict(zip(self._searches[job][0], match, strict=True))
                yield [changed.get(place, name) for place, name in enumerate(names)], fixed

    def _other_matches(self, job: str) -> list[list[str]]:
        if job not in self._found:
            return []
        self._found[job] += self._searches[job][1]
        return self._found[job][1:]


class _JobSearch:
    """Backtracks over one job's rows in order of time. The checker has the last word."""

    def __init__(
        self, matcher: Matcher, alone: Instance, rows: list[Entry], candidates: Candidates
    ) -> None:
        self._matcher, self._alone, self._rows, self._graph = matcher, alone, rows, alone.graph
        self._order = sorted(range(len(rows)), key=lambda row: rows[row][3:])
        node_of = {name: node for node, (_, name) in enumerate(self._graph.names)}
        self._fitting = [
            [
                node_of[op.name]
                for op in own
                if op.time_on(row.machine, row.worker) == matcher.worked(row)
            ]
            for row, own in zip(rows, candidates, strict=True)
        ]
        self._ancestors = self._graph.ancestors(0)
        self._roles = self._number_roles()

    def matches(self) -> Iterator[list[str]]:
        if not all(self._fitting):
            return
        nodes: list[int] = []
        pending = [self._next_nodes(nodes)]
        while pending:
            del nodes[len(pending) - 1 :]
            if not pending[-1]:
                pending.pop()
                continue
            nodes.append(pending[-1].pop())
            if len(nodes) < len(self._rows):
                pending.append(self._next_nodes(nodes))
            elif (names := self._checked(nodes)) is not None:
                yield names

    def _next_nodes(self, nodes: list[int]) -> list[int]:
        """What the next row may mean after `nodes`, with the most likely last."""
        graph, row = self._graph, self._order[len(nodes)]
        self._matcher.spend(1 + len(nodes) // 10 + len(self._fitting[row]), self._alone.name)
        used = sum(1 << node for node in nodes)
        taken = {b for own in {graph.branch[n] for n in nodes} for b in graph.enclosing(own)}
        decided = {graph.branch_choice[branch] for branch in taken}
        end = self._rows[row].end
        # These began before the row ended, so they cannot be its successors.
        begun = 0
        for node, earlier in zip(nodes, self._order, strict=False):
            begun |= self._ancestors[node] if self._rows[earlier].start < end else 0
        options: dict[int, int] = {}
        for node in self._fitting[row]:
            branches = graph.enclosing(graph.branch[node])
            if (used | begun) >> node & 1 or any(
                branch not in taken and graph.branch_choice[branch] in decided
                for branch in branches
            ):
                continue
            certain = {TRUNK, *taken, *branches}
            if not any(
                graph.shortest[before]
                and graph.branch[before] in certain
                and not used >> before & 1
                for before in graph.predecessors[node]
            ):
                options.setdefault(self._roles[node], node)
        return list(options.values())[::-1]

    def _number_roles(self) -> list[int]:
        """Two operations in one role can swap their rows, so only one of them is tried."""
        graph = self._graph
        rows: list[list[int]] = [[] for _ in range(graph.size)]
        for row, own in enumerate(self._fitting):
            for node in own:
                rows[node].append(row)
        lists = (map(tuple, own) for own in (rows, graph.predecessors, graph.successors))
        first: dict[object, int] = {}
        roles = zip(*lists, graph.branch, graph.rules.family, strict=True)
        return [first.setdefault(role, node) for node, role in enumerate(roles)]

    def _checked(self, nodes: list[int]) -> list[str] | None:
        self._matcher.spend(10 + 3 * len(nodes), self._alone.name)
        named = dict(zip(self._order, (self._graph.names[node][1] for node in nodes), strict=True))
        entries = [entry._replace(operation=named[row]) for row, entry in enumerate(self._rows)]
        violations = check(self._alone, Schedule(entries))
        if any(violation.rule not in _WHATEVER_THE_NAMES for violation in violations):
            return None
        return [entry.operation for entry in entries]
