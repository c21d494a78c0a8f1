"""Formatting and filtering log lines. Tokens in URLs, which Django logs on any failure, are hidden."""

import logging
import re

from django.core.exceptions import SuspiciousOperation

# The nginx configuration in docs/deployment.md keeps the same paths out of the proxy's logs.
_SECRET_ADDRESS = re.compile(
    r"(/(?:apply/status|applications/status|copies|password-reset|publisher/link)/)[^\s'\"]+"
)


class LineFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        if record.exc_info and isinstance(refusal := record.exc_info[1], SuspiciousOperation):
            # A refused request needs no traceback, and the operator sets the hosts under another name.
            text = str(refusal).replace(" ALLOWED_HOSTS", " KEYTITLE_ALLOWED_HOSTS")
            line = {
                "msg": text.encode("unicode_escape").decode(),
                "args": (),
                "exc_info": None,
                "exc_text": None,
            }
            record = logging.makeLogRecord(vars(record) | line)
        return _SECRET_ADDRESS.sub(r"\1[hidden]", super().format(record))


class ThreadWarningFilter(logging.Filter):
    """granian would tell the operator to lower the number of threads. But only a few run at once."""

    def filter(self, record: logging.LogRecord) -> bool:
        return not str(record.msg).startswith("Configuration allows spawning")
