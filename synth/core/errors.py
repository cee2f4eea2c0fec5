"""The one exception that a caller is expected to catch, and the words of its messages."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

_LONGEST_ECHO = 60


class InputError(ValueError):
    """The problem cannot be read or makes no sense. The message says where, and how to put it right."""

    def __init__(self, message: str, key: str | None = None, inner: str | None = None) -> None:
        super().__init__(message)
        self.key = key  # lets a file reader point at the line
        self.inner = inner  # the key at fault inside `key`, where that is a table


class TooLarge(InputError):
    """An output that was asked for would take too long to make, or to open."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or nothing when none is near.

    >>> suggestion("setps", ["steps", "phi"])
    " Did you mean 'steps'?"
    """
    words = list(known)
    # An abbreviation, or a key with its unit added, is too unlike by the usual measure.
    related = [other for other in words if len(word) > 2 and other.startswith(word)]
    related += [other for other in words if word.startswith(f"{other}_")]
    nearest = get_close_matches(word[:_LONGEST_ECHO], words, n=1, cutoff=0.7) or related
    return f" Did you mean '{nearest[0]}'?" if nearest else ""


def as_typed(value: object) -> str:
    """A value as a file would give it, cut short if long, for a message.

    >>> as_typed("7,5 kW"), as_typed("-3"), as_typed((True, 2.5))
    ("'7,5 kW'", '-3', '[true, 2.5]')
    """
    if isinstance(value, bool):
        text = str(value).lower()
    elif isinstance(value, int) and value.bit_length() > 4 * _LONGEST_ECHO:
        text = "(a huge number)"
    elif isinstance(value, list | tuple):
        text = f"[{', '.join(map(as_typed, value[:_LONGEST_ECHO]))}]"
    elif isinstance(value, str):
        text = value if value.removeprefix("-").replace(".", "", 1).isdecimal() else repr(value)
    else:
        text = str(value)
    return text if len(text) <= _LONGEST_ECHO else text[:_LONGEST_ECHO] + "..."


def first_few(items: Sequence[object]) -> str:
    """The start of a list that may be long, for a message.

    >>> first_few(range(1, 9)), first_few("ab")
    ('1, 2, 3, 4, 5, ...', 'a, b')
    """
    return ", ".join(map(str, items[:5])) + (", ..." if len(items) > 5 else "")
