"""Writes an episode's observation. docs/policies.md says what each column means."""

from ..engine.bookings import Bookings
from ..engine.shop import Shop
from ..jit import inlined, unsigned
from .episode import NONE, Episode


@inlined
def erase_candidates(episode: Episode) -> None:
    seen = episode.observation
    for index in range(unsigned(episode.counts[0]["candidates"])):
        action = unsigned(episode.candidates[index]["action"])
        row, target = seen.candidates[action], seen.targets[action]
        seen.action_mask[action] = False
        row["time"] = row["start"] = row["end"] = row["setup"] = row["idle"] = row["wait"] = 0
        row["detour"] = row["work_left"] = row["operations_left"] = row["is_trip"] = 0
        target["job"] = target["operation"] = target["machine"] = NONE
        target["worker"] = target["vehicle"] = NONE
    episode.counts[0]["candidates"] = 0


@inlined
def observe(shop: Shop, bookings: Bookings | None, episode: Episode, now: int) -> None:
    """Moments are given from `now`, so that they mean the same early and late in an episode."""
    seen, scale, table = episode.observation, episode.scales.time, episode.table
    for number in range(unsigned(len(episode.machines))):
        row, own = seen.machines[number], episode.machines[number]
        row["free"] = (table.timelines.machines[number]["free"] - now) * scale
        row["load"], row["demand"] = episode.loads[number] * scale, max(own["demand"], 0) * scale
        row["rate"], row["candidates"] = own["rate"], 0
    latest, operations_left = 0, 0
    for job in range(unsigned(len(episode.jobs))):
        row, own, left = seen.jobs[job], episode.jobs[job], episode.readiness.jobs[job]
        row["free"] = (table.job_free[job] - now) * scale
        row["work_left"] = left["work_left"] * scale
        row["operations_left"] = left["operations_left"]
        row["due"] = (own["due"] - now) * own["has_due"] * scale
        row["has_due"], row["weight"] = own["has_due"], own["weight"]
        latest, operations_left = (
            max(latest, episode.ends[job]),
            operations_left + left["operations_left"],
        )
    progress, placed = seen.progress[0], episode.counts[0]["placed"]
    progress["now"], progress["makespan"] = now * scale, latest * scale
    progress["share_placed"] = placed / max(1, placed + operations_left)
    for index in range(unsigned(episode.counts[0]["candidates"])):
        if not episode.non_delay or episode.candidates[index]["start"] == now:
            _offer(shop, bookings, episode, index, now)


@inlined
def _offer(shop: Shop, bookings: Bookings | None, episode: Episode, index: int, now: int) -> None:
    seen, scale, own = episode.observation, episode.scales.time, episode.candidates[index]
    action, node, option = unsigned(own["action"]), unsigned(own["node"]), unsigned(own["option"])
    job, machine, left = shop.job[node], shop.option_machine[option], episode.readiness.nodes[node]
    seen.action_mask[action], episode.candidate_of[action] = True, index
    row, target, is_trip = seen.candidates[action], seen.targets[action], own["vehicle"] != NONE
    row["start"], row["end"] = (own["start"] - now) * scale, (own["end"] - now) * scale
    row["time"], row["setup"] = own["time"] * scale, own["setup"] * scale
    row["idle"], row["is_trip"] = own["idle"] * scale, is_trip
    row["wait"] = (own["start"] - episode.table.job_free[job]) * scale
    work = left["work_left"] - left["shortest"] + shop.option_time[option]
    row["detour"] = (work - episode.readiness.jobs[job]["work_left"]) * scale
    row["work_left"], row["operations_left"] = work * scale, left["operations_left"]
    target["job"], target["operation"], target["machine"] = job, node, machine
    target["vehicle"] = own["vehicle"]
    seen.machines[machine]["candidates"] += not is_trip
    if bookings is not None:
        worker = bookings.resources.option_worker[option] - bookings.resources.first_worker
        target["worker"] = NONE if is_trip else max(worker, NONE)
