"""Read the page's JavaScript and CSS from their files.

Panel and Bokeh send a script or a stylesheet as text, with no address that a relative import could
start from. So each import of a neighbouring file is replaced here by that file's content.
"""

import re
from functools import cache
from pathlib import Path

from minimax.plots import style

_JS_IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[^"]+)"$', re.MULTILINE)
_CSS_IMPORT = re.compile(r'^@import "(\.[^"]+)";$', re.MULTILINE)
_COLOURS = "ink", "muted", "station", "accent", "selected", "border", "worst"


@cache
def script(beside: str | Path, name: str | None = None) -> str:
    """The .js file beside a module, of the module's own name unless another is given."""
    path = Path(beside).with_name(name) if name else Path(beside).with_suffix(".js")
    return _with_imports(path, set())


def _with_imports(path: Path, included: set[Path]) -> str:
    def imported(match: re.Match[str]) -> str:
        other = (path.parent / match[1]).resolve()
        if other in included:
            return ""
        included.add(other)
        return re.sub(r"(?m)^export ", "", _with_imports(other, included))

    return _JS_IMPORT.sub(imported, path.read_text("utf-8"))


@cache
def stylesheet(beside: str | Path, name: str | None = None) -> str:
    """The same for a .css file, with each `var(--ink)` and so on as the colour in `style`."""
    path = Path(beside).with_name(name) if name else Path(beside).with_suffix(".css")
    text = _CSS_IMPORT.sub(
        lambda match: stylesheet(path.parent / match[1]), path.read_text("utf-8")
    )
    for colour in _COLOURS:
        text = text.replace(f"var(--{colour})", getattr(style, colour.upper()))
    return text
