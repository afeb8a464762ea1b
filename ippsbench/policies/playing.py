"""Plays a policy's episodes within a run."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ippsbench.errors import InputError
from ippsbench.methods.interface import Task
from ippsbench.policies.episodes import Episodes, InstanceSource

if TYPE_CHECKING:
    from ippsbench.policies.refereeing import PolicyRun


def play(run: "PolicyRun", task: Task, arguments: tuple[object, ...]) -> None:
    """The policy gets `arguments` after the observation."""
    source = InstanceSource(task.instance, task.objective, run.non_delay, run.sizes)
    rng, episodes, is_first = np.random.default_rng(task.seed), None, True

    def answer(observations: dict[str, NDArray[Any]]) -> NDArray[Any]:
        if run.batch:
            return np.asarray(run.policy(observations, *arguments))
        own = {name: array[0] for name, array in observations.items()}
        return np.asarray(run.policy(own, *arguments))[None]

    while not task.should_stop() and (is_first or run.sampled):
        count = min(run.batch or 1, task.evaluations_left()) if run.sampled else 1
        if episodes is None or episodes.count != count:
            episodes = Episodes(source, count, run.graph)
        # The first episode is the greedy one, so that sampling never does worse.
        is_drawn = np.arange(count) >= is_first
        episodes.restart(rng)
        _play_round(task, episodes, answer, is_drawn, rng)
        is_first = False


def _play_round(
    task: Task,
    episodes: Episodes,
    answer: Callable[[dict[str, NDArray[Any]]], NDArray[Any]],
    is_drawn: NDArray[np.bool_],
    rng: np.random.Generator,
) -> None:
    arrays, values = episodes.batch.arrays, episodes.batch.outcomes["value"]
    while not episodes.are_over.all() and not task.should_stop():
        were_over = episodes.are_over.copy()
        observations = {name: arrays[name].copy() for name in episodes.names}
        observations["action_mask"][:, 0] |= were_over
        episodes.batch.step(_actions(episodes, answer(observations), is_drawn, rng))
        if len(ended := (episodes.are_over > were_over).nonzero()[0]):
            best = int(ended[values[ended].argmin()])
            if task.best_value is None or values[best] < task.best_value:
                task.report(episodes.schedule(best))
            episodes.count_ended(len(ended))


def _actions(
    episodes: Episodes, answer: NDArray[Any], is_drawn: NDArray[np.bool_], rng: np.random.Generator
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
    rows, columns = legal = masks.nonzero()
    scores = answer[legal].astype(float)
    if np.isnan(scores).any():
        action = columns[np.isnan(scores).argmax()]
        raise InputError(f"the policy gave NaN as the score of the legal action {action}")
    # The highest score after Gumbel noise is a draw from the softmax of the scores.
    scores += rng.gumbel(size=len(scores)) * is_drawn[rows]
    table = np.full(masks.shape, -np.inf)
    table[legal] = np.maximum(scores, np.finfo(float).min)
    return np.asarray(table.argmax(axis=1), np.int64)
