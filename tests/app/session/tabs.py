"""A session without a browser, which keeps what it would have been told."""

import json
from itertools import count

from app.session import drops
from app.session.session import Session


class Tab(Session):
    def __init__(self, visitor):
        self.notices, self.events, self._drops = [], [], count(1)
        super().__init__(visitor, self._hear)

    def drop(self, files, purpose="takes", take=None):
        number = next(self._drops)
        for name, content in files.items():
            data = content.encode() if isinstance(content, str) else content
            self.uploads.receive(number, name, 0, data)
        drops.add_dropped(self, number, list(files), purpose, take)

    def _hear(self, message):
        self.notices += [text for text, _ in message.get("notices", [])]
        self.events += [(name, json.loads(values)) for name, values in message.get("events", [])]


def table(rows=50):
    """A take of two columns at 10 frames a second, as CSV."""
    return "\n".join(["time,a,b", *(f"{at / 10},{at % 7},{at % 5}" for at in range(rows))])
