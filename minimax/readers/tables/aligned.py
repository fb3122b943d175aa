"""Text whose columns are lined up with spaces, so that its cells may hold spaces too."""

import io
import itertools
import re
from collections.abc import Iterator

from minimax.readers.tables.coordinates import axis_of, has_coordinates, is_number
from minimax.readers.tables.header import HEAD, named_header
from minimax.readers.tables.table import Cells, Row

#: A line of more characters is no row of such a table. Chosen.
LONGEST_LINE = 2000
#: Whether a column has numbers is judged by this many rows. Chosen.
SAMPLE_ROWS = 200
_RULE = re.compile(r"[-=_+ ]+")
_WORD = re.compile(r"\S+")
_TWO_NUMBERS = re.compile(r"\d\S*\s.*\d")

#: Where a column starts and ends in each line.
Span = tuple[int, int]


def _spans(lines: list[str]) -> list[Span]:
    """The stretches between the positions that are blank in every line."""
    filled = bytearray(max(map(len, lines)))
    for start, end in {word.span() for line in lines for word in _WORD.finditer(line)}:
        filled[start:end] = b"\1" * (end - start)
    return [run.span() for run in re.finditer(b"\1+", filled)]


def _cut(line: str, spans: list[Span]) -> Cells:
    return tuple(line[start:end].strip() for start, end in spans)


def _has_numbers(lines: list[str], span: Span) -> bool:
    cells = [cell for line in lines[:SAMPLE_ROWS] if (cell := line[slice(*span)].strip())]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _under_headings(header: str, body: list[str]) -> list[Span] | None:
    """The columns, if each heading stands over its own."""
    own = _spans(body)
    spans: list[Span] = []
    for start, end in _spans([header, *body]):
        heading = header[start:end].split()
        inside = [span for span in own if start <= span[0] < end]
        if len(heading) > 1 and len(inside) > 1 and all(_has_numbers(body, x) for x in inside[:2]):
            return None
        # A later word of the cells to the left, or of their heading.
        if spans and (not heading or (not inside and start == spans[-1][1] + 1)):
            spans[-1] = spans[-1][0], end
        else:
            spans.append((start, end))
    return spans


def _in_order(headings: Cells, body: list[str]) -> list[Span] | None:
    """The columns, if there is one for each heading, as in the German weather service's lists."""
    spans = _spans(body)
    # Only some cells reach the later words of a name, so those are joined first.
    for only_ragged in True, False:
        for right in range(len(spans) - 1, 0, -1):
            before, after = spans[right - 1 : right + 1]
            is_text = not _has_numbers(body, before) and not _has_numbers(body, after)
            is_ragged = not all(line[slice(*after)].strip() for line in body)
            is_spare = is_ragged if only_ragged else len(spans) > len(headings)
            if is_text and is_spare and after[0] == before[1] + 1:
                spans[right - 1 : right + 1] = [(before[0], after[1])]
    # The last column may be empty throughout.
    return spans if 0 <= len(headings) - len(spans) <= 1 else None


def _layout(header: str, body: list[str]) -> tuple[Cells, list[Span]] | None:
    """The headings and their columns, in the first way that has numbers for the coordinates."""
    layouts = []
    if spans := _under_headings(header, body):
        layouts.append((_cut(header, spans), spans))
    for headings in _at_wide_gaps(header), tuple(header.split()):
        if spans := _in_order(headings, body):
            layouts.append((headings, spans))
    for headings, spans in layouts:
        axes = [span for name, span in zip(headings, spans, strict=False) if axis_of(name)]
        if has_coordinates(headings) and sum(_has_numbers(body, span) for span in axes) > 1:
            return headings, spans
    return None


def _at_wide_gaps(line: str) -> Cells:
    return tuple(re.split(" {2,}", line.strip()))


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number, but for blank ones and rules."""
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        line = line.rstrip().expandtabs()
        if line and not _RULE.fullmatch(line):
            yield number, line


def aligned_rows(text: str) -> list[Row]:
    """The header and the rows under it; none unless a header names coordinates in such columns."""
    top = [line for _, line in itertools.islice(_lines(text[: HEAD * LONGEST_LINE]), HEAD)]
    at = named_header([tuple(line[:LONGEST_LINE].split()) for line in top])
    if at is None:
        return []
    (first, header), *lines = itertools.islice(_lines(text), at, None)
    if any(len(line) > LONGEST_LINE for _, line in lines):
        return []
    # A footnote runs across the columns.
    body = [line for _, line in lines if line != header and _TWO_NUMBERS.search(line)]
    if not body:
        return []
    headings = _at_wide_gaps(header)
    if has_coordinates(headings) and all(len(_at_wide_gaps(x)) == len(headings) for x in body):
        return [(first, headings), *((number, _at_wide_gaps(line)) for number, line in lines)]
    layout = _layout(header, body)
    if layout is None:
        return []
    headings, spans = layout
    # A row with no coordinates may have a longer name than the others.
    starts = [0, *(start for start, _ in spans[1:]), LONGEST_LINE]
    spans = list(itertools.pairwise(starts))
    blank = ("",) * (len(headings) - len(spans))
    rows = [(first, headings)]
    for number, line in lines:
        if line == header:
            rows.append((number, headings))
        elif any(line[start - 1 : start].strip() for start in starts[1:]):
            rows.append((number, (line,)))
        else:
            rows.append((number, _cut(line, spans) + blank))
    return rows
