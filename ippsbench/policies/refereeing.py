"""Makes a method of a policy, so that the harness times it and checks its schedules."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any
from weakref import WeakKeyDictionary

from ippsbench.errors import InputError, quoted
from ippsbench.methods.decoder_kernels import EPISODES, warm_up
from ippsbench.methods.interface import ALL, Method, Task
from ippsbench.policies.observations import checked_sizes

# Kept apart from its method, so that a loaded model neither travels to workers nor alters a digest.
_models: WeakKeyDictionary[PolicyRun, object] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class PolicyRun:
    policy: Callable[..., Any]
    sampled: bool
    load: Callable[..., object] | None
    batch: int | None
    non_delay: bool
    graph: bool
    sizes: Sequence[int] | None
    __name__: str = field(default="policy", kw_only=True)

    @property
    def loads_for_each_run(self) -> bool:
        return self.load is not None

    def warm_up(self, parameters: Mapping[str, Any], rules: frozenset[str], objective: str) -> None:
        import_module("ippsbench.policies.playing")
        warm_up(rules, EPISODES)
        if self.load:
            _models[self] = _loaded(self.load, parameters)

    def __call__(self, task: Task) -> None:
        from ippsbench.policies.playing import play

        if self.load and self not in _models:
            _models[self] = _loaded(self.load, task.parameters or {})
        play(self, task, (_models[self],) if self.load else ())


def _loaded(load: Callable[..., object], parameters: Mapping[str, Any]) -> object:
    try:
        with suppress(ValueError):  # some built-in functions state no signature
            inspect.signature(load).bind(**parameters)
    except TypeError as error:
        raise InputError(
            f"the policy's load function cannot be called with this run's parameters ({error}); "
            "give them with --param, or with parameters= in Python"
        ) from None
    return load(**parameters)


def policy_method(
    policy: Callable[..., Any],
    *,
    sampled: bool = False,
    load: Callable[..., object] | None = None,
    batch: int | None = None,
    non_delay: bool = False,
    graph: bool = True,
    sizes: Sequence[int] | None = None,
) -> Method:
    """Make a method of a dispatching policy, for every rule and objective.

    The method plays episodes of `Environment` and reports the best schedule. Each episode counts
    as one evaluation. Gymnasium is not needed.

    Args:
        policy: A function of an observation. It returns an action, or an array with a score for
            each action, such as a network's logits. The scores of illegal actions are ignored.
        sampled: If False, the method plays one episode and takes the highest scores. If True, it
            goes on with more until the budget is spent, and draws each action with a probability
            in proportion to exp(score), from the run's seed. A policy that returns actions must
            do its own drawing; the global generators of `random`, NumPy and PyTorch are seeded
            from the run's seed for that.
        load: A function that returns your model, which the policy then gets as a second argument.
            It is called before each run's clock starts, with the run's parameters as keywords.
        batch: If given, the policy gets so many observations at once, as from a
            `VectorEnvironment`, and answers for each. The greedy episode is a batch of one, and the
            last batch is smaller if fewer episodes are left.
        non_delay: As for `Environment`. Give what the policy was trained with.
        graph: As for `Environment`.
        sizes: The training environment's `sizes`, if the model needs arrays of fixed shapes. A run
            on an instance that does not fit has the status "too_large".

    Returns:
        A `Method`, which `solve` and `run` take, and which a file can define as `solve`.

    Raises:
        InputError: If `policy` or `load` is no function, if `batch` is not a positive integer, or
            if `sizes` is not an environment's.

    Example:
        >>> import ippsbench as ib
        >>> def earliest_end(observation):
        ...     return -observation["candidates"][:, 2]
        >>> method = ib.policy_method(earliest_end, sampled=True)
        >>> result = ib.solve(ib.load("prob2-2"), method, evaluations=20)
        >>> result.status, result.evaluations
        ('feasible', 20)
    """
    if not callable(policy) or not (load is None or callable(load)):
        raise InputError("policy and load must be functions")
    if batch is not None and (type(batch) is not int or batch < 1):
        raise InputError(f"batch must be a positive integer, not {quoted(batch)}")
    sizes = None if sizes is None else checked_sizes(sizes)
    name = getattr(policy, "__name__", "policy").strip("<>") + "-sampled" * bool(sampled)
    run = PolicyRun(policy, sampled, load, batch, non_delay, graph, sizes, __name__=name)
    summary = f"a {'sampled' if sampled else 'greedy'} dispatching policy"
    return Method(
        run,
        summary=summary,
        parameters=dict if load else None,
        objectives=ALL,
        rules=ALL,
        warm_up_for=run.warm_up,
    )
