"""The public names, and the parts of their docstrings."""

import dataclasses
import inspect
import re
import textwrap
from functools import cached_property

import symarma as sa


def own_members(kind):
    """The public methods and properties that the package defines for a class, inherited ones too."""
    found = {}
    for base in kind.__mro__:
        exported_parent = base is not kind and base in exported().values()
        if exported_parent:
            break
        for name, value in vars(base).items() if base.__module__.startswith("symarma") else ():
            if not name.startswith("_") and (inspect.isroutine(value) or isinstance(value, property)):
                found.setdefault(name, value if is_property(value) else getattr(kind, name))
    return dict(sorted(found.items()))


def is_property(value):
    return isinstance(value, property | cached_property)


def exported():
    modules = {"": sa, "derive.": sa.derive, "plot.": sa.plot}
    everything = {prefix + name: getattr(m, name) for prefix, m in modules.items() for name in m.__all__}
    return {name: value for name, value in everything.items() if not inspect.ismodule(value)}


def public():
    """Every public function and class, each class followed by its members."""
    for name, value in exported().items():
        yield name, value
        if inspect.isclass(value):
            yield from ((f"{name}.{member}", x) for member, x in own_members(value).items())


def sections(value):
    """A numpydoc docstring's text by heading; the summary's heading is empty."""
    summary, *rest = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(value) or "", flags=re.M)
    return {title: text.strip("\n") for title, text in zip(["", *rest[::2]], [summary, *rest[1::2]])}


def fields(text):
    """The entries of a section such as Parameters, as (names, type, description)."""
    for head, body in re.findall(r"^(\S.*)\n?((?:(?: .*)?\n|(?: .*))*)", text, re.M):
        names, _, kind = head.partition(" : ")
        yield names, kind, textwrap.dedent(body).strip().replace("\n", "\n  ")


def parameters(value):
    return [p for p in inspect.signature(value).parameters.values() if p.name != "self"]


def is_result(value):
    """A class that users get, and do not construct."""
    if not inspect.isclass(value):
        return False
    return issubclass(value, Exception) or (
        dataclasses.is_dataclass(value) and value not in (sa.ARMA, sa.VARMA)
    )
