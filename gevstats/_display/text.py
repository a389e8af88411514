"""Keeping a user's text as text, wherever it is shown."""

import html
import re

# All but the tab and the line feed. Terminals obey them, and HTML and spreadsheets forbid them.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def without_controls(text: str) -> str:
    """Return text with a space for each control character."""
    return _CONTROL.sub(" ", text)


def as_html(text: str) -> str:
    """Return text that a browser shows as it is."""
    return html.escape(without_controls(text))
