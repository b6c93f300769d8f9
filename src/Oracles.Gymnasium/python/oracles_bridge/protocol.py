"""The messages on the pipes. PythonProcess.cs describes them, and numbers the requests and statuses alike."""
from __future__ import annotations

import json
import struct
import time
import traceback
from array import array
from typing import BinaryIO, Callable

from .dialects import close
from .errors import Unusable
from .lifetime import tied_to_parent
from .server import Server

DONE, RAISED, UNUSABLE, BUSY = range(4)
OPEN, CHECK, START, STEP, SAVE, RESTORE, FORGET, REVEAL, REPORT, CLOSE = range(1, 11)
AUDIT, INSPECT, FOLLOW, FINGERPRINT, COMPARE = range(11, 16)
HEADER = struct.Struct("<ii")
SECONDS_BETWEEN_SIGNS_OF_LIFE = 0.05


class Session:
    """Hands each request to the server."""

    def __init__(self, replies: BinaryIO) -> None:
        self.replies = replies
        self.last_sign = 0.0
        self.server: Server | None = None
        self.to_close: list[object] = []

    def reply(self, status: int, body: bytes) -> None:
        self.replies.write(HEADER.pack(status, len(body)) + body)
        self.replies.flush()

    def sign_of_life(self) -> None:
        """Keeps a request that takes many steps from passing for a hang."""
        if time.monotonic() - self.last_sign > SECONDS_BETWEEN_SIGNS_OF_LIFE:
            self.last_sign = time.monotonic()
            self.reply(BUSY, b"")

    def answer(self, request: int, body: bytes) -> bytes:
        if request == OPEN:
            self.server = Server(json.loads(body), self.to_close, self.sign_of_life)
            return json.dumps(self.server.describe()).encode()
        if request == CLOSE or self.server is None:
            self.close()
            return b""
        if request == REVEAL:
            return json.dumps(self.server.reveal(**json.loads(body))).encode()
        if request == FOLLOW:
            return json.dumps(self.server.follow(**json.loads(body))).encode()
        if request == COMPARE:
            return json.dumps(self.server.compare(json.loads(body))).encode()

        numbers = array("i", body)
        if request == STEP:
            return self.server.step(numbers[0], numbers[1:].tolist())
        if request == START:
            half = len(numbers) // 2
            return self.server.start(numbers[:half - 1], numbers[half - 1:-2], *numbers[-2:])
        if request == AUDIT:
            return self.server.audit(numbers[0], numbers[1], numbers[2:])
        if request == RESTORE:
            return self.server.restore(*numbers)
        actions: dict[int, Callable[..., object]] = {
            CHECK: self.server.check,
            INSPECT: self.server.inspect,
            FINGERPRINT: self.server.fingerprint,
            SAVE: self.server.save,
            FORGET: self.server.forget,
            REPORT: self.server.report,
        }
        return json.dumps(actions[request](*numbers)).encode()

    def close(self) -> None:
        """Each once, and the first instance last, since the others may borrow from it."""
        everything = self.to_close + (self.server.in_use() if self.server else [])
        for each in reversed(list({id(each): each for each in everything}.values())):
            self.sign_of_life()
            close(each)


def serve(requests: BinaryIO, replies: BinaryIO) -> None:
    session, request = Session(replies), OPEN
    with tied_to_parent(requests.fileno(), replies.fileno()):
        while request != CLOSE:
            header = requests.read(HEADER.size)
            if len(header) < HEADER.size:
                return
            request, length = HEADER.unpack(header)
            session.last_sign = time.monotonic()
            try:
                status, body = DONE, session.answer(request, requests.read(length))
            except Unusable as error:
                status, body = UNUSABLE, str(error).encode(errors="replace")
            except Exception:
                status, body = RAISED, f"Python raised an exception.\n{traceback.format_exc()}".encode(errors="replace")
            session.reply(status, body)
