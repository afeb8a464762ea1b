"""An evolutionary algorithm on the compiled decoder."""

import numpy as np

import ippsbench


@ippsbench.supports(objectives="all", rules="all", ranges={"mutations": (0.5, 8.0, "log")})
def solve(task):
    decoder = ippsbench.Decoder(task.instance, task.objective)
    rng, shape = np.random.default_rng(task.seed), (50, decoder.size)
    rate = task.parameters.get("mutations", 2) / decoder.size
    parents, values = rng.random(shape), np.full(50, np.inf)
    while not task.should_stop():
        children = np.where(rng.random(shape) < 0.5, parents, rng.permutation(parents))
        children = np.where(rng.random(shape) < rate, rng.random(shape), children)
        found = decoder.evaluate(children)
        if found.min() < values.min():
            task.report(decoder.schedule(children[found.argmin()]))
        wins = found <= values
        parents[wins], values[wins] = children[wins], found[wins]
