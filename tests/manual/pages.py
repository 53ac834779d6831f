"""The pages of the manual, parsed."""

import re
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[2]
PAGES = [
    "README.md",
    "netlib/README.md",
    *sorted(str(p.relative_to(ROOT)) for p in ROOT.glob("docs/**/*.md")),
]


@cache
def tokens(page):
    return MarkdownIt().enable("table").parse((ROOT / page).read_text())


def inline(page, *kinds):
    return [child for token in tokens(page) for child in token.children or [] if child.type in kinds]


def links(page):
    """The file and the anchor of each link and picture that stays in the project."""
    targets = [token.attrs.get("href") or token.attrs["src"] for token in inline(page, "link_open", "image")]
    local = [target.partition("#") for target in targets if not re.match(r"https?://", target)]
    return [((ROOT / page).parent.joinpath(path or Path(page).name).resolve(), to) for path, _, to in local]


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = [
        b.content for a, b in zip(tokens(page), tokens(page)[1:], strict=False) if a.type == "heading_open"
    ]
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def blocks(page):
    """The language and the text of each block of code. An indented block counts as `sh`."""
    kinds = "fence", "code_block"
    return [(t.info if t.type == "fence" else "sh", t.content) for t in tokens(page) if t.type in kinds]
