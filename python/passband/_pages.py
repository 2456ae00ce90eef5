"""Small tables as HTML, for a notebook."""

from collections.abc import Iterable, Sequence
from html import escape


def cell(value: object) -> str:
    """A value as text that no browser and no MathJax takes for anything else."""
    text = "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    return escape(text).replace("$", "<span>$</span>")


def table(caption: str, heads: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """One that scrolls sideways where it is wide."""

    def line(tag: str, values: Iterable[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{cell(value)}</{tag}>' for value in values)}</tr>"

    body = "".join(line("td", row) for row in rows)
    return (
        f'<p><b>{cell(caption)}</b></p><div style="overflow-x:auto;white-space:nowrap"><table>'
        f"<thead>{line('th', heads)}</thead><tbody>{body}</tbody></table></div>"
    )
