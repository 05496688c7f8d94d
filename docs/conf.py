"""Builds the site: `sphinx-build -c docs . build/site`, from the top of the repository.

The source folder is the repository, so that links between docs/ and derivations/ are the same on the site
as on a git host. The hooks below add what only Sphinx needs, which keeps the pages plain Markdown.
"""

import dataclasses
import inspect
import re
import shutil
from pathlib import Path

from pygments.lexers.special import TextLexer

import symarma

project = "symarma"
release = symarma.__version__
root_doc = "docs/index"
include_patterns = ["docs/**", "derivations/**"]
exclude_patterns = [".*", "build", "mutants", "docs/_templates"]
templates_path = [str(Path(__file__).parent / "_templates")]  # autosummary would look in the source folder
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",  # the site carries its own MathJax, so it reads without a network
    "sphinx_copybutton",
]

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 4
smartquotes_action = "D"  # dashes only: a quoted "ml" is a value to copy
mathjax3_config = {"chtml": {"displayAlign": "left"}}

default_role = "py:obj"
autodoc_typehints = "none"  # the docstrings give the types in words
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style"), ("Inherited attributes", "params_style")]
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"symarma {release}"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_additional_pages = {"index": "redirect.html"}
html_show_copyright = False
html_copy_source = False
copybutton_prompt_text = r">>> |\.\.\. |\$ "
copybutton_prompt_is_regexp = True


def linked_pages(text):
    """The pages at or below this one's folder that a text links to, in order."""
    return list(dict.fromkeys(re.findall(r"\]\((\w[\w/-]*|\.\./derivations/README)\.md[#)]", text)))


def toctree(pages, caption=None):
    options = [":hidden:", *([f":caption: {caption}"] if caption else [])]
    return "\n".join(["", "```{toctree}", *options, "", *pages, "```", ""])


def add_navigation(app, page, source):
    """The sidebar lists what the tables of the front page, and the index of the gallery, link to."""
    if page == root_doc:
        for caption, text in re.findall(r"^## (.*)\n((?:(?!## ).*\n)*)", source[0], re.M):
            source[0] += toctree(linked_pages("".join(re.findall(r"^\| \[.*?\)", text, re.M))), caption)
    elif page == "derivations/README":
        source[0] += toctree(linked_pages(source[0]))


def caption_files(app, page, source):
    """A fence with a title is a file, and shows its name."""
    source[0] = re.sub(
        r'^```(\w+) title="(.*)"$', r"```{code-block} \1\n:caption: \2\n", source[0], flags=re.M
    )


def inherit_attributes(app, what, name, value, options, lines):
    """A class also lists the attributes that its parents describe."""
    for parent in value.__mro__[1:] if inspect.isclass(value) else ():
        found = re.search(
            r"^Attributes\n-+\n(.*?)(?=\n\n\w+\n---|\Z)", inspect.getdoc(parent) or "", re.M | re.S
        )
        if found and parent.__module__.startswith("symarma"):
            lines += ["", "Inherited attributes", "-" * 20, *found[1].split("\n"), ""]


def keep_bars(app, what, name, value, options, lines):
    """In a docstring's prose |z| is a modulus, which reStructuredText would take for a substitution."""
    prose, heading, examples = "\n".join(lines).partition("\nExamples\n---")
    prose = re.sub(r"(``.*?``)|\|", lambda found: found[1] or r"\|", prose, flags=re.S)
    lines[:] = (prose + heading + examples).split("\n")


def keep_colons(app, what, name, value, options, lines):
    """Napoleon takes what precedes a colon in a property's first line for its type, so pass an empty one."""
    if what == "property" and lines and ": " in lines[0]:
        lines[0] = ": " + lines[0]


def hide_constructor(app, what, name, value, options, signature, returns):
    """A result is returned, never constructed, so its class shows no arguments."""
    if dataclasses.is_dataclass(value) and "\nParameters\n" not in inspect.getdoc(value):
        return "", None
    return None


def setup(app):
    shutil.rmtree(Path(__file__).parent / "api", ignore_errors=True)  # a removed name leaves no page behind
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", add_navigation)
    app.connect("source-read", caption_files)
    app.connect("autodoc-process-docstring", inherit_attributes, priority=400)  # before napoleon
    app.connect("autodoc-process-docstring", keep_bars, priority=450)
    app.connect("autodoc-process-docstring", keep_colons, priority=450)
    app.connect("autodoc-process-signature", hide_constructor)
