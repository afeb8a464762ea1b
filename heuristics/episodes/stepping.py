"""Takes one action in each of many episodes. An operation goes after the last on its machine."""

from typing import Any

from ippsbench.policies.observations import RESTART

from ..engine.bookings import Bookings
from ..engine.objectives import LEAD, value_of
from ..engine.rules import RuleArrays
from ..engine.shop import SKIPPED, Array, Shop
from ..engine.timetable import carry, clear, place
from ..jit import fill, inlined, kernel, signed, unsigned
from ..packing import unpacked
from .candidates import list_candidates
from .episode import NONE, Episode
from .observing import erase_candidates, observe
from .readiness import clear_readiness, find_ready, settle_branches


@kernel
def step_all(kind: Any, rows: Array, members: Array, actions: Array) -> None:
    """Each action is legal or RESTART. An episode that is over waits to be restarted."""
    for index in members:
        episode = unpacked(kind, rows, index)
        _step(episode.shop, episode.table.rules, episode.table.bookings, episode, actions[index])


@inlined
def _step(
    shop: Shop, rules: RuleArrays | None, bookings: Bookings | None, episode: Episode, action: int
) -> None:
    outcome, counts, is_start = episode.outcome[0], episode.counts[0], action == RESTART
    outcome["reward"] = 0
    first = stop = signed(0)
    if is_start:
        _restart(shop, rules, bookings, episode)
        stop = len(episode.jobs)
    elif counts["jobs_left"]:
        own = episode.candidates[episode.candidate_of[action]]
        first = signed(shop.job[own["node"]])
        if _take(shop, rules, bookings, episode, own):
            stop = first + 1
    for job in range(first, stop):
        _update_job(shop, rules, episode, job)
    erase_candidates(episode)
    now = signed(0)
    if counts["jobs_left"]:
        now = list_candidates(shop, rules, bookings, episode)
    else:
        for end in episode.ends:
            now = max(now, end)
    observe(shop, bookings, episode, now)
    outcome["is_over"] = not counts["jobs_left"] and not is_start
    # If every job may perform nothing, that is optimal. An episode still needs one step.
    if not counts["jobs_left"]:
        episode.observation.action_mask[0] = is_start


@inlined
def _restart(
    shop: Shop, rules: RuleArrays | None, bookings: Bookings | None, episode: Episode
) -> None:
    clear(shop, rules, bookings, episode.table)
    clear_readiness(episode.readiness)
    fill(episode.table.option, SKIPPED)
    fill(episode.loads, 0)
    episode.outcome[0]["value"] = episode.counts[0]["placed"] = episode.counts[0]["jobs_left"] = 0
    for job in range(len(episode.jobs)):
        episode.ends[job], episode.jobs[job]["destination"] = 0, NONE
        episode.readiness.jobs[job]["operations_left"] = 0
    for machine in episode.machines:
        machine["last_node"], machine["demand"] = NONE, 0
    for node in range(len(shop.job)):
        row, link = episode.observation.operations[node], episode.observation.placements[node]
        row["is_placed"] = row["is_left_out"] = row["end"] = 0
        row["time"] = episode.readiness.nodes[node]["shortest"] * episode.scales.time
        link["machine"] = link["previous"] = NONE
        _add_demand(shop, episode, node, 1.0)


@inlined
def _add_demand(shop: Shop, episode: Episode, node: int, sign: float) -> None:
    for option in range(unsigned(shop.option_start[node]), unsigned(shop.option_start[node + 1])):
        episode.machines[shop.option_machine[option]]["demand"] += sign * episode.shares[option]


@inlined
def _take(
    shop: Shop, rules: RuleArrays | None, bookings: Bookings | None, episode: Episode, own: Any
) -> bool:
    """Return whether it placed an operation, and did not only send its job ahead."""
    node, option, readiness = own["node"], own["option"], episode.readiness
    job, machine = signed(shop.job[node]), signed(shop.option_machine[option])
    settle_branches(shop, readiness, node)
    _leave_out(shop, episode, job)
    if bookings is not None:  # noqa: SIM102, as Numba prunes only a bare test
        if own["vehicle"] != NONE:
            carry(shop, rules, bookings, episode.table, node, option, own["vehicle"])
            episode.jobs[job]["destination"] = machine
            _commit(shop, episode, job, node)
            return False
    place(shop, rules, bookings, episode.table, node, option)
    readiness.nodes[node]["is_placed"], episode.jobs[job]["destination"] = True, NONE
    episode.ends[job] = episode.table.job_free[job]
    episode.loads[machine] += shop.option_time[option]
    episode.counts[0]["placed"] += 1
    _add_demand(shop, episode, node, -1.0)
    _show_placed(episode, node, machine, shop.option_time[option])
    _reward(episode)
    return True


@inlined
def _commit(shop: Shop, episode: Episode, job: int, node: int) -> None:
    """A job that was sent ahead must perform that node next."""
    own, left = episode.readiness.jobs[job], episode.readiness.nodes[node]
    episode.counts[0]["jobs_left"] += not own["operations_left"]
    own["work_left"], own["operations_left"] = left["work_left"], left["operations_left"]
    own["ready_count"], episode.readiness.ready[shop.job_start[job]] = 1, node


@inlined
def _leave_out(shop: Shop, episode: Episode, job: int) -> None:
    if shop.choice_start[job] == shop.choice_start[job + 1]:
        return
    for node in range(shop.job_start[job], shop.job_start[job + 1]):
        own = episode.readiness.nodes[node]
        if episode.readiness.branches[shop.branch[node]]["is_closed"] and not own["is_left_out"]:
            own["is_left_out"], episode.observation.operations[node]["is_left_out"] = True, 1
            _add_demand(shop, episode, node, -1.0)


@inlined
def _show_placed(episode: Episode, node: int, machine: int, time: int) -> None:
    row, link = episode.observation.operations[node], episode.observation.placements[node]
    row["is_placed"], row["time"] = 1, time * episode.scales.time
    row["end"] = episode.table.end[node] * episode.scales.time
    link["machine"], link["previous"] = machine, episode.machines[machine]["last_node"]
    episode.machines[machine]["last_node"] = node


@inlined
def _reward(episode: Episode) -> None:
    outcome, objectives = episode.outcome[0], episode.objectives
    amounts = episode.ends if objectives.kinds[LEAD]["on_jobs"] else episode.loads
    value = value_of(objectives, signed(LEAD), amounts)
    outcome["reward"], outcome["value"] = (outcome["value"] - value) / episode.scales.value, value


@inlined
def _update_job(shop: Shop, rules: RuleArrays | None, episode: Episode, job: int) -> None:
    own = episode.readiness.jobs[job]
    episode.counts[0]["jobs_left"] -= own["operations_left"] > 0
    find_ready(shop, episode.readiness, job)
    episode.counts[0]["jobs_left"] += own["operations_left"] > 0
    if shop.assembly:
        # A ready node's unplaced ancestors would be skipped, and must hand on their times.
        for node in range(shop.job_start[job], shop.job_start[job + 1]):
            if not episode.readiness.nodes[node]["is_placed"]:
                place(shop, rules, None, episode.table, node, signed(SKIPPED))
