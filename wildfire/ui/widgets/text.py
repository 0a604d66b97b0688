"""Sentences on a page. Whatever users or their files wrote stays text."""

import html
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import streamlit as st

from wildfire.core.errors import InputError
from wildfire.ui.widgets.labels import for_controls

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit finds links, emoji and icons after it has removed escapes; a word joiner splits them.
_FOUND_AFTER_ESCAPES = re.compile(r"(:(?=[^\s\d])|@|(?<=www)\.)", re.IGNORECASE)


def plain(text: str) -> str:
    """Text for a label, caption or alert, all of which Streamlit reads as Markdown."""
    split = _FOUND_AFTER_ESCAPES.sub("\u2060\\1\u2060", " ".join(for_controls(text).split()))
    return _PUNCTUATION.sub(r"\\\1", split)


def lead(sentence: str, stale: bool = False) -> None:
    """The page's answer, in large type."""
    style = "lead stale" if stale else "lead"
    st.html(f'<p class="{style}">{html.escape(sentence)}</p>')


def note(sentence: str) -> None:
    """A quiet line of explanation."""
    st.html(f'<div class="note">{html.escape(for_controls(sentence))}</div>')


def warnings(sentences: Sequence[str]) -> None:
    """Doubts about the inputs, which belong beside the answer."""
    if sentences:
        doubts = html.escape(" ".join(map(for_controls, sentences)))
        st.html(f'<div class="warnings" role="alert">{doubts}</div>')


@contextmanager
def explained(stop: bool = False) -> Iterator[None]:
    """Show an InputError as a message and skip the rest of the block, or of the page."""
    try:
        yield
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")
        if stop:
            st.stop()


def table(headings: Sequence[str], rows: Mapping[str, Sequence[str]]) -> None:
    """Labelled rows of text. Its columns are equal, so that tables line up under each other."""

    def cells(tag: str, words: Sequence[str]) -> str:
        return "".join(f"<{tag}>{html.escape(word)}</{tag}>" for word in words)

    body = "".join(
        f"<tr>{cells('th', [label])}{cells('td', row)}</tr>" for label, row in rows.items()
    )
    head = f"<thead><tr>{cells('th', headings)}</tr></thead>"
    st.html(f'<table class="side-by-side">{head}<tbody>{body}</tbody></table>')
