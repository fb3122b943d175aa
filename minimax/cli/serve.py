"""`minimax serve`: the dashboard, for this machine only."""

import errno
import gc
import sys

from minimax.errors import InputError
from minimax.solve import warmup

LOOPBACK = "127.0.0.1"


def _collect_less() -> None:
    """Spare each new page a sweep through all that was imported, which is slow."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)


def serve(port: int, show: bool) -> None:
    """Serve the dashboard until interrupted, and open it in a browser if `show`."""
    if not 1 <= port <= 65535:
        raise InputError(f"The port must be from 1 to 65535, not {port}.", field="port")

    from bokeh.document import Document
    from bokeh.settings import settings
    from panel.io.server import get_server

    from minimax.dashboard import TITLE, build

    try:
        server = get_server(
            {"/": build},
            title=TITLE,
            address=LOOPBACK,
            port=port,
            websocket_origin=[f"localhost:{port}", f"{LOOPBACK}:{port}"],
            start=False,
        )
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be opened ({error})"
        raise InputError(
            f"Port {port} {cause}. Choose another with --port.", field="port"
        ) from error

    # A page that nobody sees fills the caches, so that the first visitor need not wait for them.
    build().get_root(Document())
    _collect_less()
    # Bokeh's check of a page's models is for developers, and takes a tenth of the time to send it.
    settings.perform_document_validation.set_value(False)
    warmup.start()
    server.start()
    print(f"{TITLE} is at http://localhost:{port}/ (Ctrl+C stops it)", file=sys.stderr, flush=True)
    if show:
        server.io_loop.add_callback(server.show, "/")
    server.run_until_shutdown()
