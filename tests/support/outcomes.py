"""Keeps a property from passing only because the product declined every example."""

import inspect


def exercised(share):
    """Goes above `@given`. More than this share of the examples must reach the real assertions.

    The test takes the argument `count`, and calls it with whether an example did.
    """

    def decorate(test):
        def counted(**arguments):
            outcomes = []
            test(count=outcomes.append, **arguments)
            reached, total = sum(outcomes), len(outcomes)
            assert reached > share * total, f"only {reached} of {total} examples tested anything"

        parameters = inspect.signature(test).parameters.values()
        counted.__signature__ = inspect.Signature([p for p in parameters if p.name != "count"])
        counted.__name__, counted.__doc__ = test.__name__, test.__doc__
        return counted

    return decorate


mostly_exercised = exercised(0.5)
sometimes_exercised = exercised(0)
"""For random damage to a file, most of which is rightly refused."""
