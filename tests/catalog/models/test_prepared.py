import pytest
from django.db import DataError, connection, transaction

from catalog.models.prepared import PreparedStatement
from catalog.store.database import is_outage

pytestmark = pytest.mark.django_db(transaction=True)
ECHO = PreparedStatement("SELECT $1::text, 6 / $2::int, $3::text")


def test_parameters_and_columns_are_text():
    assert [ECHO.rows("Büro'", 2, None) for _ in range(2)] == [[["Büro'", "3", ""]]] * 2


@pytest.mark.parametrize("parameters", [("a", 0, None), ("a\x00b", 1, None)])
def test_a_fault_is_djangos_and_no_outage(parameters):
    with pytest.raises(DataError) as raised:
        ECHO.rows(*parameters)
    assert not is_outage(raised.value)


def test_it_outlives_a_rollback():
    connection.close()
    for _ in range(2):
        with transaction.atomic():
            assert ECHO.rows("a", 1, "b") == [["a", "6", "b"]]
            transaction.set_rollback(True)
