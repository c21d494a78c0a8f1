"""SRU's standard error codes."""

from enum import IntEnum

from catalog.web.metadata.markup import Xml, element

_LONGEST_DETAILS = 200


class Code(IntEnum):
    """Numbered as in ``info:srw/diagnostic/1``. The name is the message."""

    SYSTEM_TEMPORARILY_UNAVAILABLE = 2
    UNSUPPORTED_OPERATION = 4
    UNSUPPORTED_VERSION = 5
    UNSUPPORTED_PARAMETER_VALUE = 6
    MANDATORY_PARAMETER_NOT_SUPPLIED = 7
    UNSUPPORTED_PARAMETER = 8
    QUERY_SYNTAX_ERROR = 10
    TOO_MANY_CHARACTERS_IN_QUERY = 12
    INVALID_OR_UNSUPPORTED_USE_OF_PARENTHESES = 13
    INVALID_OR_UNSUPPORTED_USE_OF_QUOTES = 14
    UNSUPPORTED_CONTEXT_SET = 15
    UNSUPPORTED_INDEX = 16
    UNSUPPORTED_RELATION = 19
    UNSUPPORTED_RELATION_MODIFIER = 20
    EMPTY_TERM_UNSUPPORTED = 27
    MASKING_CHARACTER_NOT_SUPPORTED = 28
    MASKED_WORDS_TOO_SHORT = 29
    ANCHORING_CHARACTER_NOT_SUPPORTED = 31
    ANCHORING_CHARACTER_IN_UNSUPPORTED_POSITION = 32
    TOO_MANY_BOOLEAN_OPERATORS_IN_QUERY = 38
    TERM_IN_INVALID_FORMAT_FOR_INDEX_OR_RELATION = 36
    PROXIMITY_NOT_SUPPORTED = 39
    UNSUPPORTED_BOOLEAN_MODIFIER = 46
    QUERY_FEATURE_UNSUPPORTED = 48
    MASKING_CHARACTER_IN_UNSUPPORTED_POSITION = 49
    RESULT_SETS_NOT_SUPPORTED = 50
    TOO_MANY_MATCHING_RECORDS = 60
    FIRST_RECORD_POSITION_OUT_OF_RANGE = 61
    UNKNOWN_SCHEMA_FOR_RETRIEVAL = 66
    UNSUPPORTED_RECORD_PACKING = 71
    XPATH_RETRIEVAL_UNSUPPORTED = 72
    SORT_NOT_SUPPORTED = 80
    UNSUPPORTED_SORT_SEQUENCE = 82
    TOO_MANY_SORT_KEYS_TO_SORT = 84
    UNSUPPORTED_PATH_FOR_SORT = 88
    STYLESHEETS_NOT_SUPPORTED = 110
    RESPONSE_POSITION_OUT_OF_RANGE = 120
    TOO_MANY_TERMS_REQUESTED = 121


class Diagnostic(Exception):
    def __init__(self, code: Code, details: object = "") -> None:
        super().__init__(code, details)
        self.code, self.details = code, str(details)[:_LONGEST_DETAILS]

    def xml(self, namespace: str) -> Xml:
        diagnostic = element(
            "diag:diagnostic",
            element("diag:uri", f"info:srw/diagnostic/1/{self.code.value}"),
            element("diag:details", self.details) if self.details else None,
            element("diag:message", self.code.name.replace("_", " ").capitalize()),
            **{"xmlns:diag": namespace},
        )
        return element("diagnostics", diagnostic)
