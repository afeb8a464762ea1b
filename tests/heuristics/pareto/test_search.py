import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ippsbench as ib
from support.fronts import drawn_objectives
from support.wild import wild_full_shops


@pytest.mark.slow
@given(wild_full_shops(most_nodes=12, totals=(60, 3000)), st.data())
def test_the_search_knows_the_values_of_what_it_finds(shop, data):
    from ippsbench_heuristics.engine.decoding import Encoding
    from ippsbench_heuristics.pareto.search import FrontSearch, SharedFront

    class Watched(FrontSearch):
        def _report(self, task, lead):
            for slot in self._held():
                encoding = Encoding(*(part[slot] for part in self._archive.encodings))
                schedule = self._annealers[lead].schedule_of(encoding)
                values = np.roll(self._archive.values[slot], lead).tolist()
                assert values == [goal.value(schedule) for goal in task.goals]
            super()._report(task, lead)

    def run(task):
        search = Watched(SharedFront(task.instance, task.goals), np.random.default_rng(0))
        while not task.should_stop():
            search.anneal_once(task)

    method = ib.Method(run, objectives="all", rules="all", fronts=True)
    result = ib.solve(
        shop, method, objective=drawn_objectives(shop, data), evaluations=4000, time_limit=600
    )
    assert result.status in ("optimal", "feasible"), result.reason
