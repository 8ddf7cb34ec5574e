"""The workbooks' look: one colour for cells to type in, and one style for results."""

from typing import Any

Style = dict[str, Any]

NAVY, TEAL, AMBER, PLUM, GREY = "#1F3A5F", "#2A9D8F", "#E9A23B", "#8E5572", "#667085"
SERIES_COLOURS = (NAVY, TEAL, AMBER, PLUM, "#7FA7D1", GREY, "#C8553D", "#9BC53D")
RULE = "#D9DEE5"

FONT: Style = {"font_name": "Calibri", "font_size": 10, "valign": "vcenter"}
PALE = "#F2F4F7"
_RULED: Style = {"bottom": 1, "bottom_color": RULE}
RIGHT: Style = {"align": "right", "indent": 1}

TITLE: Style = {"font_size": 16, "bold": True, "font_color": NAVY}
NOTE: Style = {"font_color": GREY, "text_wrap": True, "valign": "top"}
SUBTITLE: Style = {"font_size": 12, "bold": True, "font_color": NAVY}
HEADING: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True}
QUIET: Style = {"font_color": NAVY, "bg_color": RULE}
"""For a heading of less weight."""
COLUMN_HEADING: Style = HEADING | RIGHT
CENTRED_HEADING: Style = HEADING | {"align": "center"}
LABEL: Style = _RULED | {"text_wrap": True}
HELP: Style = LABEL | {"font_color": GREY, "font_size": 9, "indent": 1}
COLUMN_HELP: Style = {"font_color": GREY, "font_size": 9, "text_wrap": True, "valign": "top", "bg_color": PALE}
KEY: Style = _RULED | {"font_color": "#8A94A6", "font_size": 8}
RESULT: Style = _RULED | RIGHT
WORDS: Style = LABEL | {"align": "center"}
TOTAL: Style = {"bold": True, "top": 1, "top_color": NAVY, "bg_color": PALE}
TYPED: Style = {"bg_color": "#FFF9DB", "font_color": "#0B3DBA", "border": 1, "border_color": "#E3D9A6"}
FIXED: Style = {"italic": True}
"""A number that Python wrote, which does not follow edits."""
LINK: Style = {"font_color": "#175CD3", "underline": 1}
ALERT: Style = {"bold": True, "font_color": "#B42318"}
STALE: Style = {"bold": True, "font_color": "#B54708"}

GOOD: Style = {"font_color": "#05603A", "bg_color": "#D1FADF"}
DOUBTFUL: Style = {"font_color": "#93370D", "bg_color": "#FEF0C7"}
BAD: Style = {"font_color": "#912018", "bg_color": "#FEE4E2"}
VERDICTS = (BAD, DOUBTFUL, GOOD)
"""The style of each verdict, from worst to best, as a kind grades them."""
WARNING: Style = NOTE | {"font_color": DOUBTFUL["font_color"]}
FADED: Style = {"font_color": "#B8BFCB"}
