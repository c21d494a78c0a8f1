"""Log lines. Some addresses are secrets, and Django names the address of every request that fails."""

import logging
import re

# The nginx configuration in docs/deployment.md keeps the same paths out of the proxy's logs.
_SECRET_ADDRESS = re.compile(r"(/(?:apply/status|applications/status|password-reset)/)[^\s'\"]+")


class LineFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return _SECRET_ADDRESS.sub(r"\1[hidden]", super().format(record))
