"""The rows of any source that pass its filter and have a place."""

from dataclasses import replace

import numpy as np

from minimax.errors import InputError
from minimax.geo.crs import parse_crs
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.readers.formats.contents import Contents
from minimax.readers.points.from_layers import chosen_layers, rows_of_layers
from minimax.readers.points.from_table import rows_of_table
from minimax.readers.points.lines import settle_lines
from minimax.readers.points.rows import Rows, with_place
from minimax.readers.tables.columns import line_columns
from minimax.readers.tables.filters import filtered
from minimax.readers.tables.table import Table


def read_rows(
    contents: Contents, source: Source, region: Region, takes_lines: bool = False
) -> tuple[Rows, Table]:
    """The rows that pass the source's filter and have a place; and the table as it was."""
    crs = None if source.crs is None else parse_crs(source.crs)
    if contents.layers:
        if source.columns:
            message = (
                f"{contents.name} has its own geometry, so it takes no columns. Leave them out."
            )
            raise InputError(message)
        rows = rows_of_layers(chosen_layers(contents, source), region, crs)
        whole = rows.table
        kept = filtered(whole, source.where)
        picked = np.isin(whole.lines, kept.lines)
        rows = with_place(Rows(kept, rows.xy[picked], rows.outlines[picked]), region)
    else:
        whole = contents.table(source.layer)
        if takes_lines and not source.columns and len(lines := line_columns(whole)) == 1:
            # A table of roads often has a point for each too, which is not the road.
            source = replace(source, columns=lines)
        rows = rows_of_table(whole, source, region, crs)
    return settle_lines(rows, region, takes_lines), whole
