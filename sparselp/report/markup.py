"""The parts of a page that loads nothing else. Whatever a user wrote passes through `text`."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Iterable, Mapping
from html import escape
from importlib.resources import files
from string import Template

from sparselp.io.text import printable


def document(kind: str, title: str, subtitle: str, parts: Iterable[str]) -> str:
    """A page with assets/<kind>.css and assets/<kind>.js. Its policy lets no other script run."""
    script = _asset(f"{kind}.js")
    return Template(_asset("page.html")).substitute(
        title=text(title),
        style=_asset("page.css") + _asset(f"{kind}.css"),
        body="\n".join([f"<header><h1>{text(title)}</h1>{note(subtitle)}</header>", *parts]),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text("utf-8")


def text(value: str) -> str:
    return escape(printable(value))


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def paragraph(words: str) -> str:
    return f"<p>{text(words)}</p>"


def note(words: str) -> str:
    return f'<p class="note">{text(words)}</p>' if words else ""


def section(title: str, *parts: str) -> str:
    heading = f"<h2>{text(title)}</h2>" if title else ""
    return "\n".join([f"<section>{heading}", *parts, "</section>"])


def side_by_side(*sections: str) -> str:
    return f'<div class="pair">{"".join(sections)}</div>'


def figure(svg: str) -> str:
    return f"<figure>{svg}</figure>"


def facts(named: Mapping[str, str]) -> str:
    pairs = "".join(f"<dt>{text(name)}</dt><dd>{text(value)}</dd>" for name, value in named.items())
    return f"<dl>{pairs}</dl>" if pairs else ""
