"""Lets an exact method try for a proof while the one that was asked for is being compiled."""

import threading
from contextlib import closing
from dataclasses import replace

from ippsbench.harness.run.request import RunRequest
from ippsbench.harness.workers.supervisor import Supervisor
from ippsbench.methods.lazy import stand_in_for
from ippsbench.methods.spec import MethodSpec
from ippsbench.records.result import Result


class StandIn:
    """Only its proof ends the wait, so that a first solve is never worse than a later one."""

    def __init__(self, request: RunRequest, on_proof: threading.Event) -> None:
        self._request, self._on_proof, self._dismissed = request, on_proof, threading.Event()
        self._thread = threading.Thread(target=self._work)
        self._result: Result | None = None
        self._name = stand_in_for(request.method.load()) if request.method.is_installed else ""

    def start(self) -> None:
        is_suited = self._name and not self._request.budget.evaluations
        if is_suited and self._thread.ident is None:
            self._thread.start()

    def dismiss(self) -> None:
        self._dismissed.set()
        if self._thread.is_alive():
            self._thread.join()

    def _work(self) -> None:
        request = replace(self._request, method=MethodSpec.named(self._name).with_parameters({}))
        with closing(Supervisor(self._dismissed)) as supervisor:
            self._result = supervisor.run(request).result
        if self._result.status == "optimal" and not self._dismissed.is_set():
            self._on_proof.set()

    def settle(self, result: Result) -> Result:
        """Its own answer, if the run was cut off by its proof, or before it had a schedule."""
        own = self._result
        if own is None or not (own.schedule or own.front) or result.status != "interrupted":
            return result
        if (result.schedule or result.front) and own.status != "optimal":
            return result
        return replace(
            own,
            method=result.method,
            parameters=result.parameters,
            status="optimal" if own.status == "optimal" else "interrupted",
            notes={"answered_by": f"{self._name}, while the search was being compiled"},
        )
