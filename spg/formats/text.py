"""Names and paths come from users' files. Wherever they are written, they stay text."""


def printable(text: str) -> str:
    r"""The text on one line, with nothing in it that a terminal would obey.

    >>> print(printable("Mühle\n\x1b[2J"))
    Mühle\n\x1b[2J
    """
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def quoted(text: str) -> str:
    """The text as a value in an STP file, which has no way to escape a quote."""
    return '"' + printable(text).replace('"', "'") + '"'
