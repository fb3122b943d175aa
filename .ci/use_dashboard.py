"""Start an installed `minimax serve`, and run Georgia with 20 stations in a browser.

The arguments are the installed command. This script itself needs the Python of .venv, which has
Playwright. Only a browser shows that the page's scripts were packed, and suit this BokehJS.
"""

import os
import shutil
import socket
import subprocess
import sys
import time

from playwright.sync_api import expect, sync_playwright

#: Only a bound on a hang. With no cache, the run waits for the compiler.
PATIENCE_SECONDS = 600
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-gpu",
    # The page must need no other host.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(server: subprocess.Popen[bytes], port: int) -> None:
    for _ in range(PATIENCE_SECONDS):
        assert server.poll() is None, "The server has ended."
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(1)
    raise AssertionError("The server did not start.")


def run_georgia(port: int) -> None:
    errors: list[str] = []
    with sync_playwright() as playwright:
        path = os.environ.get("MINIMAX_CHROMIUM") or shutil.which("chromium")
        page = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS).new_page()
        page.set_default_timeout(1000 * PATIENCE_SECONDS)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda line: errors.append(line.text) if line.type == "error" else None)
        try:
            page.goto(f"http://127.0.0.1:{port}/?region=georgia&n=20")
            page.get_by_role("button", name="Run", exact=True).click()
            # While it is pending, the headline is only the best so far.
            headline = page.locator(".result .headline:not(.pending)")
            headline.wait_for()
            expect(headline).to_have_text("59.7 km")
        finally:
            assert errors == [], errors


if __name__ == "__main__":
    print("  dashboard", flush=True)
    port = free_port()
    with subprocess.Popen([*sys.argv[1:], "serve", "--no-show", "--port", str(port)]) as server:
        try:
            wait_for(server, port)
            run_georgia(port)
        finally:
            server.kill()
