# ruff: noqa: E501
import io

import pytest

from catalog.formats.files.reading import read_entries
from catalog.record.links import links


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("039D $aOnline-Ausg.$9023670487$gObvz$02083565-6$YEin @Titel", ("parallel", "023670487", "2083565-6", "Ein Titel")),
        ("039E $bs$9010825894$gAbvz$7Tg1$Agnd$02013275-X$YBlatt", ("later", "010825894", "", "Blatt")),
        ("039E $cVorg.$aBiologie du sol$CZDB$6951021-7", ("earlier", "", "951021-7", "Biologie du sol")),
        ("039E $bf$iFortsetzung von$9845373846Cloud ; ZDB-ID: 2843712-3$CZDB$628437123", ("earlier", "845373846", "2843712-3", "Cloud")),
        ("039E $aSiehe$tAnderes", ("related", "", "", "Anderes")),
    ],
)  # fmt: skip
def test_links_as_catalogues_write_them(line, expected):
    [entry] = read_entries(io.BytesIO(line.encode()))
    [link] = links(entry.record)
    assert (link.relation, link.record_number, link.zdb_id, link.title) == expected
