"""A filter for granian's own log, which granian_log.json installs."""

import logging


class ManyThreadsAreMeant(logging.Filter):
    """granian would tell the operator to lower the number of threads. Only a few work at once."""

    def filter(self, record: logging.LogRecord) -> bool:
        return not str(record.msg).startswith("Configuration allows spawning")
