"""Which serials are asked for. Keytitle and Zebra get the same."""

import random

from benchmarks.serials import SEED, document_number_of, issn_of


def with_issn(size: int, count: int) -> list[int]:
    chance = random.Random(SEED)
    return [number for number in (chance.randrange(size) for _ in range(2 * count + 50)) if issn_of(number)][
        :count
    ]


def with_document_number(size: int, count: int) -> list[int]:
    return random.Random(SEED).choices(
        [number for number in range(size) if document_number_of(number)], k=count
    )
