"""Small tables of figures, as plain HTML."""

import html

import pandas as pd
import panel as pn

from app.panels.widgets import text_pane

_STYLE = """
table { width: 100%; margin: 2px 0 14px; border-collapse: collapse; color: var(--ink);
  font-size: 12.5px; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 6px; text-align: right; border-bottom: 1px solid var(--line); }
th { font-weight: 650; color: var(--ink-soft); }
td { white-space: nowrap; }
:is(th, td):first-child { padding-left: 0; text-align: left; white-space: normal; }
"""
MAX_ROWS = 200


def figures_pane() -> pn.pane.HTML:
    """An empty pane for `paragraphs` and the results of `figures_table`."""
    pane = text_pane()
    pane.stylesheets = [*pane.stylesheets, _STYLE]
    return pane


def figures_table(columns: dict[str, pd.Series | list]) -> str:
    """Escaped HTML with these headings and columns, or nothing if there is no row."""
    rows = list(zip(*columns.values(), strict=True))[:MAX_ROWS]
    head = "".join(f"<th>{html.escape(name)}</th>" for name in columns)
    body = "".join(
        f"<tr>{''.join(f'<td>{html.escape(as_text(value))}</td>' for value in row)}</tr>"
        for row in rows
    )
    return f"<table><thead><tr>{head}</tr></thead>{body}</table>" if rows else ""


def as_text(value: object) -> str:
    """A number with two decimals, and words as they are."""
    if isinstance(value, float):
        return "n/a" if pd.isna(value) else f"{value:,.2f}"
    return str(value) or "(blank)"
