"""A method that is a Python function in a user's file."""

import ast
import sys
import types

from ippsbench.errors import InputError
from ippsbench.methods.interface import Method
from ippsbench.methods.registry import as_method
from ippsbench.methods.sending.files import ShippedFile


def require_function(file: ShippedFile, name: str) -> None:
    """Catch a syntax error or a wrong name early, without running the file."""
    try:
        tree = ast.parse(file.content)
    except (SyntaxError, ValueError) as error:
        cause = getattr(error, "msg", error)
        raise InputError(f"line {getattr(error, 'lineno', None) or 1}: {cause}") from None
    keys = ("name", "id", "asname")
    if not {name, "*"} & {getattr(node, key, None) for node in ast.walk(tree) for key in keys}:
        raise InputError(f"it defines no {name!r}; name the function as FILE.py:FUNCTION")


def function_method(file: ShippedFile, name: str) -> Method:
    module_name = f"ippsbench_user_{file.digest[:16]}"
    if module_name not in sys.modules:
        path = file.local_path()
        sys.path.append(str(path.parent))
        module = sys.modules[module_name] = types.ModuleType(module_name)
        module.__file__ = str(path)
        try:
            exec(compile(file.content, path, "exec", dont_inherit=True), vars(module))
        except BaseException:
            del sys.modules[module_name]
            raise
    return as_method(getattr(sys.modules[module_name], name))
