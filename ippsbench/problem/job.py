"""A job: a graph of operations, with its dates."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

from ippsbench.errors import quoted
from ippsbench.problem.operation import Operation
from ippsbench.problem.structure import JobError, Nesting, nest, topological_order
from ippsbench.problem.values import Factor, checked_factor, checked_ticks, require_name


@dataclass(frozen=True)
class Job:
    """A part or an order to be made: its operations, their order, and its alternative routes.

    If no operation has `after`, the operations run in the order listed. Otherwise only `after`
    orders them, and those that it leaves unordered may run in any order.

    Args:
        name: Its name, which no other job of the instance may have.
        operations: Its operations, of which at least one is not a dummy.
        choices: Its alternative routes. Each choice is a list of two or more branches, of which
            exactly one is performed. A branch lists the names of all operations in it, including
            those of any choice that is nested in it.
        release: The time, in ticks (see `Instance`), before which none of its operations starts.
        due: Its due date, in ticks. A job that has none is never late.
        weight: How much it counts in the objectives flow-time, tardiness and tardy-jobs.
        product: What the order is for. It is only carried along into saved workbooks.
        quantity: How many pieces it is for, likewise. The operations' times are for all of them.

    Attributes:
        predecessors: For each operation's name, the names of its direct predecessors.
        in_order: The operations, each after its predecessors and otherwise as listed.
        nesting: Which branch holds each operation and each nested choice.

    Raises:
        InputError: If it has no operations, two share a name, `after` or a choice names an unknown
            one, the precedences form a cycle, two choices overlap without nesting, or a date or
            the weight is negative.

    Example:
        A gear is cut and then either milled or ground.

        >>> from ippsbench import Job, Operation
        >>> gear = Job(
        ...     "gear",
        ...     [
        ...         Operation("cut", {"saw": 2}),
        ...         Operation("mill", {"mill": 5}, after=["cut"]),
        ...         Operation("grind", {"grinder": 4}, after=["cut"]),
        ...     ],
        ...     choices=[[["mill"], ["grind"]]],
        ...     due=10,
        ... )
        >>> gear.predecessors["grind"]
        ('cut',)
    """

    name: str
    operations: Sequence[Operation]
    choices: Sequence[Sequence[Sequence[str]]] = ()
    _: KW_ONLY
    release: int = 0
    due: int | None = None
    weight: Factor = 1
    product: str | None = None
    quantity: Factor | None = None
    predecessors: Mapping[str, Sequence[str]] = field(init=False, repr=False, compare=False)
    in_order: Sequence[Operation] = field(init=False, repr=False, compare=False)
    nesting: Nesting = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        require_name(self.name, "a job")
        self._check_details()
        operations = tuple(self.operations)
        choices = tuple(tuple(tuple(branch) for branch in choice) for choice in self.choices)
        if all(operation.dummy for operation in operations):
            raise JobError(self.name, None, "it has no operations")
        listed = all(operation.after is None for operation in operations)
        predecessors: dict[str, Sequence[str]] = {}
        previous: Sequence[str] = ()
        for operation in operations:
            if operation.name in predecessors:
                cause = f"operation {quoted(operation.name)} appears twice"
                raise JobError(self.name, operation.name, cause)
            predecessors[operation.name] = previous if listed else operation.after or ()
            previous = (operation.name,)
        object.__setattr__(self, "operations", operations)
        object.__setattr__(self, "choices", choices)
        object.__setattr__(self, "predecessors", predecessors)
        in_order = operations if listed else topological_order(self.name, operations)
        object.__setattr__(self, "in_order", in_order)
        object.__setattr__(self, "nesting", nest(self.name, predecessors.keys(), choices))

    def _check_details(self) -> None:
        of_job = f"of job {quoted(self.name)}"
        object.__setattr__(self, "release", checked_ticks(self.release, f"the release {of_job}"))
        if self.due is not None:
            object.__setattr__(self, "due", checked_ticks(self.due, f"the due date {of_job}"))
        if self.product is not None:
            require_name(self.product, f"the product {of_job}")
        if self.quantity is not None:
            quantity = checked_factor(self.quantity, f"the quantity {of_job}")
            object.__setattr__(self, "quantity", quantity)
        if type(self.weight) is not int or self.weight != 1:
            object.__setattr__(self, "weight", checked_factor(self.weight, f"the weight {of_job}"))
