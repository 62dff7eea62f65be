"""A formula of the site, in the TeX that pandoc turns into the same formula."""

import re

_TAG = re.compile(r"\\tag\{([^}]*)\}")


def for_pandoc(text: str) -> tuple[str, str]:
    """The formula without its brackets, and its number if it has one."""
    tex = text.strip()[2:-2]
    number = ", ".join(_TAG.findall(tex))
    tex = re.sub(r"\\(begin|end)\{split\}", "", _TAG.sub("", tex))
    # Pandoc drops this space without a word.
    tex = re.sub(r"(?<!\\)\\;", r"\\,\\,", tex)
    # It sets a slightly larger bracket loosely, and a sign that starts a line tightly.
    tex = re.sub(r"\\big[lr]?(?=[()\[\]])", "", tex)
    tex = re.sub(r"(&(?:\s|\\q?quad)*)(?=[+-])", r"\1\\text{}", tex)
    # It leaves on the line the dots that TeX raises beside an operator.
    tex = re.sub(r"\\dots(?=\s*[-+=<>])", r"\\cdots", tex)
    return tex.strip(), number
