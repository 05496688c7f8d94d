"""The API reference, made from the docstrings."""

import dataclasses
import inspect
import re
import textwrap
from functools import cached_property

import symarma as sa

FIELD_SECTIONS = ("Parameters", "Attributes", "Returns", "Raises", "Warns")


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


def _call(name, value):
    if is_property(value) or is_result(value):
        return name
    bare = [p.replace(annotation=p.empty) for p in parameters(value)]
    return f"{name}{inspect.Signature(bare)}"


def _prose(text):
    """Markdown for a docstring's text, in which * and < are plain characters outside code."""
    pieces = re.split(r"``(.*?)``", text, flags=re.S)
    return "".join(f"`{x}`" if k % 2 else re.sub(r"([*]|<(?=\w))", r"\\\1", x) for k, x in enumerate(pieces))


def _entry(name, value):
    blocks = [f"{'###' if '.' in name and name[0].isupper() else '##'} {name}"]
    if _call(name, value) != name:
        blocks.append(f"`{_call(name, value)}`")
    for title, text in sections(value).items():
        if title in FIELD_SECTIONS:
            items = (
                f"- `{names}`{f' ({_prose(kind)})' if kind else ''}{': ' if words else ''}{_prose(words)}"
                for names, kind, words in fields(text)
            )
            blocks.append(f"{title}:\n\n" + "\n".join(items))
        elif title == "Examples":
            blocks.append(f"```python\n{textwrap.dedent(text)}\n```")  # these run as the docstrings' doctests
        else:
            blocks.append(f"{title}: {_prose(text)}" if title else _prose(text))
    return "\n\n".join(blocks)


def reference_page(stamp):
    groups = {"Functions": [], "Classes": [], "Errors and warnings": []}
    for name, value in exported().items():
        error = inspect.isclass(value) and issubclass(value, Exception)
        group = "Errors and warnings" if error else "Classes" if inspect.isclass(value) else "Functions"
        groups[group].append(f"[{name}](#{name.replace('.', '').lower()})")
    index = [f"**{title}:** {', '.join(links)}" for title, links in groups.items()]
    head = [
        f"<!-- {stamp} -->\n# API reference",
        "Everything here is reached from `import symarma`; the examples use the names without that prefix. "
        "A computed sequence is an array for float input and a tuple otherwise, "
        "so typed code should wrap it in `numpy.asarray` or `tuple`.",
        *index,
    ]
    return "\n\n".join([*head, *(_entry(*item) for item in public())]) + "\n"
