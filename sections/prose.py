"""Phrases that reasons, findings and reports share."""

from collections.abc import Sequence


def joined(words: Sequence[str]) -> str:
    """As “A, B and C”."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
