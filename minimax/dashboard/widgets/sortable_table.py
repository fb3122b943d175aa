"""A plain table that sorts on a click of a heading and picks a row on a click of it.

Neither stock table suits a panel that is hidden until there is a result: while hidden, Tabulator
keeps a core of the browser busy, and Bokeh's DataTable fails inside a Material page.
"""

import param

from minimax.dashboard.widgets.widget import Widget


class SortableTable(Widget):
    """Cells are set as text, never as HTML.

    A column is a dict of `title`, `values` and `decimals` (None for text). It may also have a
    `unit`, an `about` that explains it, and `wide` if only the wide view has room for it.
    """

    columns = param.List([])
    caption = param.String("", doc="A heading, which brings the button for the wide view.")
    picked = param.List([], doc="Indices of the picked rows.")
