"""The connection between a page and its server, on which a test holds messages back."""

import re

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.waiting import until


class Direction:
    def __init__(self, send):
        self._send, self.held = send, None

    def carry(self, message):
        if self.held is None:
            self._send(message)
        else:
            self.held.append(message)

    def hold(self):
        self.held = []

    def release(self):
        waiting, self.held = self.held, None
        for message in waiting:
            self._send(message)


class Line:
    """Give `attach` to `visit` as `before`."""

    def attach(self, page):
        self.page = page
        page.route_web_socket(re.compile("/_stcore/stream"), self._connect)

    def _connect(self, browser):
        server = browser.connect_to_server()
        self.to_server, self.to_browser = Direction(server.send), Direction(browser.send)
        browser.on_message(lambda message: self.to_server.carry(message))
        server.on_message(lambda message: self.to_browser.carry(message))

    def wait(self, condition, what):
        """Messages move only while the test is talking to the browser."""
        until(lambda: self.page.evaluate("true") and condition(), what)

    def finished_runs(self):
        """How many runs of the whole page are among the messages held from the browser."""
        messages = map(ForwardMsg.FromString, self.to_browser.held)
        return sum(
            one.HasField("script_finished") and one.script_finished == one.FINISHED_SUCCESSFULLY
            for one in messages
        )
