"""Make a user's text fit for any output. Light to import."""

import re

# Control characters break XML and DXF and command a terminal; direction overrides reverse the figures after them.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]+")
_NOT_CHARACTERS = re.compile("[\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One line of text that any format can hold."""
    return _NOT_CHARACTERS.sub("\ufffd", _CONTROLS.sub(" ", text))
