"""Make Ctrl+C stop the dashboard's server, whatever its connections are doing."""

import asyncio
import contextlib
import inspect
from functools import cache
from typing import Any

_GRACE_S = 1


@cache
def limit_grace_period() -> bool:
    """Uvicorn waits for every connection to close, and never closes one accepted as it stops.

    It has a setting for how long to wait, but Streamlit does not pass one on. Returns whether the
    patch was made: a uvicorn that is built otherwise is left as it is.
    """
    try:
        import uvicorn

        shutdown = uvicorn.Server.shutdown
    except (ImportError, AttributeError):
        return False
    if not inspect.iscoroutinefunction(shutdown):
        return False

    async def limited(server: Any, *arguments: Any, **options: Any) -> Any:
        # Hanging up first lets requests end quietly; the time-out cancels them with a traceback.
        asyncio.get_running_loop().call_later(_GRACE_S, _hang_up, server)
        with contextlib.suppress(AttributeError):
            server.config.timeout_graceful_shutdown = 5 * _GRACE_S
        return await shutdown(server, *arguments, **options)

    uvicorn.Server.shutdown = limited  # type: ignore[method-assign,assignment]
    return True


def _hang_up(server: Any) -> None:
    with contextlib.suppress(AttributeError, TypeError):
        for connection in list(server.server_state.connections):
            connection.transport.abort()
