"""Make Ctrl+C stop the dashboard's server, whatever its connections are doing."""

import asyncio
from functools import cache
from typing import Any

import uvicorn

_GRACE_S = 1


@cache
def limit_grace_period() -> None:
    """Uvicorn waits for every connection to close, and never closes one accepted as it stops.

    It has a setting for how long to wait, but Streamlit does not pass one on.
    """
    shutdown = uvicorn.Server.shutdown

    async def limited(server: uvicorn.Server, *arguments: Any, **options: Any) -> None:
        # Hanging up first lets requests end quietly; the time-out cancels them with a traceback.
        asyncio.get_running_loop().call_later(_GRACE_S, _hang_up, server)
        server.config.timeout_graceful_shutdown = 5 * _GRACE_S
        await shutdown(server, *arguments, **options)

    uvicorn.Server.shutdown = limited  # type: ignore[method-assign,assignment]


def _hang_up(server: uvicorn.Server) -> None:
    for connection in list(server.server_state.connections):
        connection.transport.abort()
