"""Times a position in a shop with breaks. Mostly it lies in the stretch in which it lay before."""

from ..engine.calendars import run_between_breaks
from ..engine.rules import RuleArrays
from ..jit import inlined, signed, unsigned
from .sequence import TimedSequence


@inlined
def run_of_step(
    rules: RuleArrays, sequence: TimedSequence, position: int, free: int, set_up: int, ready: int
) -> tuple[int, int, int]:
    """When its machine is set up, its start and its end. `set_up` and `ready` ignore breaks."""
    step, seen = sequence.steps[position], sequence.last_stretches[position]
    time, setup = step["time"], set_up - free
    is_same = seen["calendar"] == step["calendar"]
    if is_same and seen["opens"] + setup <= ready <= seen["closes"] - time:
        return set_up, ready, signed(ready + time)
    if setup:
        calendar = signed(rules.setup_calendar[unsigned(step["machine"])])
        set_up = run_between_breaks(rules.stretches, calendar, free, setup)[1]
    start, end, opens, closes = run_between_breaks(
        rules.stretches, signed(step["calendar"]), max(ready, set_up), signed(time)
    )
    seen["calendar"], seen["opens"], seen["closes"] = step["calendar"], opens, closes
    return set_up, start, end
