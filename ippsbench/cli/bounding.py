"""The command `bound`, and `check` of the certificate that it saves."""

import json
import sys
from argparse import Namespace
from functools import partial
from pathlib import Path

from ippsbench.bounds import simple_bounds
from ippsbench.bounds.certificate import Certificate, bound_from
from ippsbench.catalog.resolve import default_objective
from ippsbench.cli.interactive import instance_for
from ippsbench.cli.outputs import after_writing
from ippsbench.cli.status import INTERRUPTED, NEGATIVE, SUCCESS
from ippsbench.cli.terminal import print_table
from ippsbench.formats.certificates import require_certificate_extension, write_certificate
from ippsbench.harness.run.bounding import certify
from ippsbench.harness.studies.experiment import make_budget
from ippsbench.methods import compiling
from ippsbench.problem.instance import Instance
from ippsbench.problem.objectives import Objective


def bound(options: Namespace) -> int:
    paths: list[Path] = options.save
    for path in paths:
        require_certificate_extension(path)
    instance = instance_for(options, paths)
    objective = Objective(instance, options.objective or default_objective(options.instance))
    compiling.listeners.append(_say_compiling)
    try:
        found = certify(instance, objective.name, make_budget(options.time_limit, 1, None))
    finally:
        compiling.listeners.remove(_say_compiling)
    facts = {
        "instance": instance.name,
        "objective": objective.name,
        "lower_bound": objective.to_user(found.certificate.lower_bound),
        "price_bound": objective.to_user(found.by_prices),
        "simple_bound": objective.to_user(found.simple_bound),
        **({"unit": instance.unit} if instance.unit else {}),
        "seconds": round(found.seconds, 2),
    }
    with after_writing(partial(write_certificate, instance, found.certificate, p) for p in paths):
        if options.json:
            print(json.dumps(facts))
        else:
            print_table((name.replace("_", " "), value) for name, value in facts.items())
    return INTERRUPTED if found.is_interrupted else SUCCESS


def _say_compiling() -> None:
    print("warming up: the search for prices is compiled on its first use", file=sys.stderr)


def check_certificate(instance: Instance, certificate: Certificate) -> int:
    objective, stated = Objective(instance, certificate.objective), certificate.lower_bound
    claim = f"no schedule has a {objective.name} below {objective.to_text(stated)}"
    by_prices = bound_from(instance, certificate)
    prices_prove = f"the prices prove {objective.to_text(by_prices)}"
    if by_prices >= stated:
        print(f"valid: {claim}; {prices_prove}")
        return SUCCESS
    simple = max(simple_bounds(instance.graph, objective).values())
    proofs = f"{prices_prove}, and the simple bounds prove {objective.to_text(simple)}"
    print(
        f"valid: {claim}; {proofs}"
        if simple >= stated
        else f"invalid: it states that {claim}, but {proofs}"
    )
    return SUCCESS if simple >= stated else NEGATIVE
