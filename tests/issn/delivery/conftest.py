from tests.issn.numbers.pages.conftest import block, desk, filled  # noqa: F401
