"""A visitor with no browser: it speaks Bokeh's websocket protocol to a server on loopback.

Thirty copies of Chromium would measure Chromium.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import WebSocketClientConnection, websocket_connect


def _models(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict) and node.get("type") == "object" and "id" in node:
        yield node
    for child in (
        node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    ):
        yield from _models(child)


class Visitor:
    socket: WebSocketClientConnection

    async def open(self, port: int) -> None:
        """Fetch the page and then its whole document, as a browser does."""
        origin = f"http://127.0.0.1:{port}"
        client = AsyncHTTPClient(force_instance=True)
        page = (await client.fetch(origin, request_timeout=120)).body.decode()
        client.close()
        token = re.findall(r'"token":\s*"([^"]+)"', page)[0]
        request = HTTPRequest(
            f"ws://127.0.0.1:{port}/ws", headers={"Origin": origin}, request_timeout=120
        )
        self.socket = await websocket_connect(
            request, subprotocols=["bokeh", token], max_message_size=2**27
        )
        await self.until("ACK")
        await self._send("PULL-DOC-REQ", {})
        document = await self.until(r'(?s)^\{"doc".*')
        for model in _models(json.loads(document[0])):
            data = model.get("attributes", {}).get("data")
            if isinstance(data, dict) and "first" in data.get("attributes", {}):
                self._shell = {"id": model["id"]}
        await self._event("document_ready", [])

    async def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in {"msgid": "1", "msgtype": kind}, {}, content:
            await self.socket.write_message(json.dumps(part))

    async def _event(self, name: str, entries: list[list[Any]]) -> None:
        data = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}
        await self._send("PATCH-DOC", {"events": [event]})

    async def act(self, view: str, action: str, *values: str) -> None:
        message = {"view": view, "action": action, "values": list(values), "number": 0}
        data = {"type": "map", "entries": list(map(list, message.items()))}
        await self._event("data_event", [["model", self._shell], ["data", data]])

    async def until(self, pattern: str) -> re.Match[str]:
        """Read what the server sends until some of it matches."""
        while (message := await self.socket.read_message()) is not None:
            if isinstance(message, str) and (found := re.search(pattern, message)):
                return found
        raise ConnectionError("The server closed the connection.")
