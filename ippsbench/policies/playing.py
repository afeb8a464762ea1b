"""Plays a policy's episodes within a run."""

import random
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ippsbench.errors import InputError
from ippsbench.methods.interface import Task
from ippsbench.policies.episodes import Episodes, InstanceSource, Observations, as_array

if TYPE_CHECKING:
    from ippsbench.policies.refereeing import PolicyRun


def play(run: "PolicyRun", task: Task, arguments: tuple[object, ...]) -> None:
    """The policy gets `arguments` after the observation."""
    source = InstanceSource(task.instance, task.objective, run.non_delay, run.sizes)
    rng, episodes = np.random.default_rng(task.seed), Episodes(source, 1, run.graph)

    def answer(observations: Observations) -> NDArray[Any]:
        if run.batch:
            return _as_array(run.policy(observations, *arguments))
        own = {name: array[0] for name, array in observations.items()}
        return _as_array(run.policy(own, *arguments))[None]

    with _global_generators_seeded(int(rng.integers(2**32))):
        # The greedy episode goes first and alone, so that sampling never does worse.
        episodes.restart(rng)
        _play_round(task, episodes, answer, None)
        while run.sampled and not task.should_stop():
            if (count := min(run.batch or 1, task.evaluations_left())) != episodes.count:
                episodes = Episodes(source, count, run.graph)
            episodes.restart(rng)
            _play_round(task, episodes, answer, rng)


@contextmanager
def _global_generators_seeded(seed: int) -> Iterator[None]:
    """For a policy that does its own drawing. Loading a model may have fixed their seeds."""
    with ExitStack() as stack:
        stack.callback(random.setstate, random.getstate())
        stack.callback(np.random.set_state, np.random.get_state())
        random.seed(seed)
        np.random.seed(seed)
        if torch := sys.modules.get("torch"):
            stack.callback(torch.set_rng_state, torch.get_rng_state())
            torch.manual_seed(seed)
        yield


def _as_array(answer: Any) -> NDArray[Any]:
    if hasattr(answer, "detach"):
        answer = answer.detach().cpu()  # a tensor of PyTorch's
    return as_array(answer)


def _play_round(
    task: Task,
    episodes: Episodes,
    answer: Callable[[Observations], NDArray[Any]],
    rng: np.random.Generator | None,
) -> None:
    """Without a generator, the highest scores are taken."""
    arrays, values = episodes.batch.arrays, episodes.batch.outcomes["value"]
    while not episodes.are_over.all() and not task.should_stop():
        were_over = episodes.are_over.copy()
        observations = {
            name: episodes.shown_masks() if name == "action_mask" else arrays[name].copy()
            for name in episodes.names
        }
        episodes.batch.step(_actions(episodes, answer(observations), rng))
        if len(ended := (episodes.are_over > were_over).nonzero()[0]):
            best = int(ended[values[ended].argmin()])
            if task.best_value is None or values[best] < task.best_value:
                task.report(episodes.schedule(best))
            episodes.count_ended(len(ended))


def _actions(
    episodes: Episodes, answer: NDArray[Any], rng: np.random.Generator | None
) -> NDArray[np.int64]:
    masks = episodes.masks
    if answer.shape == masks.shape[:1] and answer.dtype.kind in "iu":
        return episodes.legal(answer)
    if answer.shape != masks.shape or answer.dtype.kind not in "fiub":
        raise InputError(
            f"a policy must return an action, or a score for each of the {masks.shape[1]} "
            f"actions, but for one observation it gave {answer.dtype} of the shape "
            f"{answer.shape[1:]}"
        )
    legal = masks.nonzero()
    scores = answer[legal].astype(float)
    if np.isnan(scores).any():
        action = legal[1][np.isnan(scores).argmax()]
        raise InputError(f"the policy gave NaN as the score of the legal action {action}")
    if rng:
        # The highest score after Gumbel noise is a draw from the softmax of the scores.
        scores += rng.gumbel(size=len(scores))
    table = np.full(masks.shape, -np.inf)
    table[legal] = np.maximum(scores, np.finfo(float).min)
    return np.asarray(table.argmax(axis=1), np.int64)
