"""Lists the actions that could be taken next, each with the times that it would get.

With a fleet, placing an operation sends the vehicle that can leave first. That alone can miss every
optimum, so a job can also be sent ahead to a machine, on a vehicle of the policy's choice.
"""

from ..engine.bookings import Bookings
from ..engine.rules import RuleArrays, lookup
from ..engine.shop import NEVER, Shop
from ..engine.timelines import earliest_fit
from ..engine.timetable import all_present, arrival
from ..engine.timing import machine_is_ready, vehicle_reaches
from ..jit import inlined, signed, unsigned
from .episode import NONE, Episode


@inlined
def list_candidates(
    shop: Shop, rules: RuleArrays | None, bookings: Bookings | None, episode: Episode
) -> int:
    """Return the earliest start of an operation among them."""
    readiness, count, now = episode.readiness, signed(0), NEVER
    for job in range(unsigned(len(episode.jobs))):
        first, destination = unsigned(shop.job_start[job]), episode.jobs[job]["destination"]
        offset = signed(job) * episode.width - count
        for place in range(first, first + unsigned(readiness.jobs[job]["ready_count"])):
            node = readiness.ready[place]
            options = unsigned(shop.option_start[node]), unsigned(shop.option_start[node + 1])
            for option in range(options[0], options[1]):
                if destination != NONE and destination != shop.option_machine[option]:
                    continue
                own = episode.candidates[unsigned(count)]
                own["action"], own["node"], own["option"] = offset + count, node, option
                _time_operation(shop, rules, bookings, episode, count)
                count, now = count + 1, min(now, own["start"])
                if bookings is not None:
                    count = _list_trips(shop, bookings, episode, count)
    episode.counts[0]["candidates"] = count
    return now


@inlined
def _time_operation(
    shop: Shop, rules: RuleArrays | None, bookings: Bookings | None, episode: Episode, index: int
) -> None:
    own, table = episode.candidates[unsigned(index)], episode.table
    node, option = unsigned(own["node"]), own["option"]
    arrives = arrival(shop, rules, table, node, option)
    arrives = all_present(shop, bookings, table, node, option, arrives)[0]
    own["start"], own["end"], _ = earliest_fit(shop, rules, table.timelines, option, arrives)
    number = shop.option_machine[unsigned(option)]
    machine = table.timelines.machines[number]
    ready = free = machine["free"]
    if rules is not None:
        column = rules.setup_column[unsigned(option)]
        ready = machine_is_ready(rules, signed(number), free, machine["setup_row"], column)
    own["time"], own["vehicle"] = shop.option_time[unsigned(option)], NONE
    own["setup"], own["idle"] = ready - free, own["start"] - ready


@inlined
def _list_trips(shop: Shop, bookings: Bookings, episode: Episode, count: int) -> int:
    """Those to the machine of the candidate that was listed last. Return the new count."""
    placing, resources, table = episode.candidates[count - 1], bookings.resources, episode.table
    job, option = shop.job[placing["node"]], placing["option"]
    time = lookup(bookings.trip_times, table.trip_row[job], signed(shop.option_machine[option]))
    if episode.non_delay or not time or resources.crew_start[option] != option:
        return count
    for vehicle in range(resources.first_vehicle, resources.stop):
        free, own = bookings.free[vehicle], episode.candidates[count]
        there = vehicle_reaches(resources, free, bookings.place[vehicle], table.trip_row[job])
        own["vehicle"] = vehicle - resources.first_vehicle
        own["action"] = placing["action"] + 1 + own["vehicle"]
        own["node"], own["option"], own["time"] = placing["node"], option, time
        own["start"] = max(there, table.job_free[job])
        own["end"] = own["start"] + time
        own["setup"], own["idle"] = there - free, own["start"] - there
        count += 1
        if not free:
            break  # the unused vehicles are alike
    return count
