"""MARC records for tests, written as lines: ``245 00 $aTitle``, with # for a blank indicator."""

import io
import json
from pathlib import Path

from catalog.formats.base import Conventions, Item
from catalog.formats.files import reading
from catalog.formats.marc import mapping
from catalog.formats.marc.value import DataField, MarcRecord
from catalog.formats.registry import FORMATS
from catalog.record.tidying import tidy
from tests.records import record_of

INPUTS = Path(__file__).parents[3] / "inputs"
SERIAL = "00000nas a2200000 c 4500"


def marc(*lines, leader=SERIAL):
    record = MarcRecord(leader, [], [])
    for line in lines:
        if line < "010":
            record.controls.append((line[:3], line[4:]))
        else:
            subfields = tuple((part[0], part[1:]) for part in line.split("$")[1:])
            record.fields.append(DataField(line[:3], line[4:6].replace("#", " "), subfields))
    return record


def imported(*lines, **options):
    return tidy(mapping.entry_of(marc(*lines, **options), Conventions()).record)


def marc_lines(record, *tags):
    lines = [f"{tag} {value}" for tag, value in record.controls] + [
        f"{tag} {indicators.replace(' ', '#')} " + "".join(f"${code}{value}" for code, value in subfields)
        for tag, indicators, subfields in record.fields
    ]
    return [line for line in lines if not tags or line[:3] in tags]


def exported(record, *tags, **conventions):
    return marc_lines(mapping.marc_of(Item(record), Conventions(**conventions)), *tags)


def written(format_name, *records, profile="standard"):
    return b"".join(FORMATS[format_name].write(map(Item, records), Conventions(profile)))


def entries(data):
    return list(reading.read_entries(io.BytesIO(data)))


def journal():
    return tidy(
        record_of(
            "0100 010000062",
            "0501 Text$btxt",
            "1100 1961$b2006",
            "1140 st",
            "1500 /1ger/1eng",
            "1700 /1XA-DE",
            "1800 t",
            "2005 0070-7260*Die @Mühle (Köln) <1961-1990>$cMühle$dKöln",
            "2005 0375-5231*Die @Mühle (Bonn) <1991 ->$cMühle$dBonn$l0375-5231$m0070-7252$z0375-2135",
            "2010 0070-7287*",
            "2013 |o|1940-5758*",
            "2019 1234-5678*",
            "2110 7-3",
            "2225 B 14003",
            "4000 Die @Mühle : Korn & <Mehl> = The mill / Müllerbund",
            "4025 1.1961 - 46.2006",
            "4030 Köln ; Bonn : Kornverlag",
            "4085 =u https://example.org/=x Verlag",
            "4201 Erscheint unregelmäßig",
            "4243 Online-Ausg.!986049786!",
            "4244 f#Vorg.!010081739!",
        )
    )


def iso_2709(record, overflow=str):
    """Our writer refuses long records. ``overflow`` spells a number that has too many digits."""

    def digits(number, width):
        text = f"{number:0{width}}"
        return text if len(text) == width or overflow is str else overflow(text, width)

    fields = record.controls + [
        (tag, indicators + "".join(f"\x1f{code}{value}" for code, value in subfields))
        for tag, indicators, subfields in record.fields
    ]
    entries, contents, offset = [], [], 0
    for tag, text in fields:
        contents.append(f"{text}\x1e".encode())
        entries.append(tag + digits(len(contents[-1]), 4) + digits(offset, 5))
        offset += len(contents[-1])
    base = 25 + sum(map(len, entries))
    leader = digits(base + offset + 1, 5) + record.leader[5:12] + digits(base, 5) + record.leader[17:]
    return f"{leader}{''.join(entries)}\x1e".encode() + b"".join(contents) + b"\x1d"


def marcmaker(record):
    lines = [
        f"={line[:3]}  {line[4:6].replace('#', ' ')}{line[6:].replace(' $', '$', 1)}"
        for line in marc_lines(record)
    ]
    return "\n".join([f"=LDR  {record.leader}", *lines, ""]).encode()


def marcxml(record):
    parts = [f"<leader>{record.leader}</leader>"]
    parts += [f'<controlfield tag="{tag}">{value}</controlfield>' for tag, value in record.controls]
    for tag, (first, second), subfields in record.fields:
        content = "".join(f'<subfield code="{code}">{value}</subfield>' for code, value in subfields)
        parts.append(f'<datafield tag="{tag}" ind1="{first}" ind2="{second}">{content}</datafield>')
    return f"<record>{''.join(parts)}</record>".encode()


def marc_json(record):
    fields = [{tag: value} for tag, value in record.controls] + [
        {tag: {"ind1": first, "ind2": second, "subfields": [{code: value} for code, value in subfields]}}
        for tag, (first, second), subfields in record.fields
    ]
    return json.dumps({"leader": record.leader, "fields": fields}).encode()


SERIALISATIONS = (iso_2709, marcmaker, marcxml, marc_json)
