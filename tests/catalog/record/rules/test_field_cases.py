"""Each case is a new record: its type, its lines, the rules that it breaks and the last line as PICA+."""

import pytest

from catalog.formats.pica import pica3, plain
from catalog.record import rules
from catalog.record.tidying import tidy

ACCEPTED = [
    ("Abvz", "2005 2191-3331*", "005I $02191-3331"),
    ("Abvz", "2005 2191-625X*Journal für das Lohnbüro", "005I $02191-625X$aJournal für das Lohnbüro"),
    ("Abvz", "2005 2191-5083*AnlegerPlus (München. Print)", "005I $02191-5083$aAnlegerPlus$bMünchen. Print"),
    ("Advz", "2005 1611-5961*Varel informiert (Kurzausg.)", "005I $01611-5961$aVarel informiert$bKurzausg."),
    ("Abvz", "2005 1432-8313*Schmuck-Magazin <1997-2001>", "005I $01432-8313$aSchmuck-Magazin$t1997-2001"),
    (
        "Abvz",
        "2005 1611-0323*Schmuck-Magazin (2003) <2003 ->",
        "005I $01611-0323$aSchmuck-Magazin$b2003$t2003 -",
    ),
    ("Abvz", "2005 1866-5527*Showcases$bWaldbröl$pexi", "005I $01866-5527$aShowcases$bWaldbröl$pexi"),
    ("Abvz", "2005 1866-5527*Show (and tell)$bBonn", "005I $01866-5527$aShow (and tell)$bBonn"),
    ("Abvz", "2005 1866-5527*$aShow (and tell)", "005I $01866-5527$aShow (and tell)"),
    ("Abvz", "2005 1866-5527*Blatt (Frankfurt (Oder))", "005I $01866-5527$aBlatt$bFrankfurt (Oder)"),
    ("Abvz", "2005 0174-786X*Der @deutsche Waldenser", "005I $00174-786X$aDer @deutsche Waldenser"),
    ("Abvz", "2005 /n/*Neu", "005I $0/n/$aNeu"),
    ("Abvz", "2005 $z1866-5527", "005I $z1866-5527"),
    ("Ac", "0600 lo\n2005 2191-3331*Steuerrecht", "005I $02191-3331$aSteuerrecht"),
    ("Oc", "1140 da\n2010 2366-3510*", "005A $02366-3510"),
    ("abvz", "2013 |o|1469-2937*", "005P $So$01469-2937"),
    ("Abvz", "2010 2366-3510*", "005A $02366-3510"),
    ("Ob", "2010 1435-1250*$l0340-1855", "005A $01435-1250$l0340-1855"),
    ("Abvz", "2010 0340-1855*$l0340-1855$m1234-5679", "005A $00340-1855$l0340-1855$m1234-5679"),
    ("Abvz", "2010 0138-404x*", "005A $00138-404X"),
    ("Abvz", "2019 2366-3511*", "005B $02366-3511"),
    ("Abvz", "2019 545-7885*", "005B $0545-7885"),
    ("Obvz", "2013 |p|1343-9006*", "005P $Sp$01343-9006"),
    ("Abvz", "2013 |o|1469-2937*", "005P $So$01469-2937"),
    ("Obvz", "2013 |f|1343-9007*", "005P $Sf$01343-9007"),
    ("Abvz", "2225 B 14003", "007B $0B 14003"),
    ("Sdvz", "2225 CD4423", "007B $0CD4423"),
    ("Abvz", "0600 ra;nw", "017A $ara$anw"),
    ("Abvz", "1100 1999$b2004$n1999-[2004]", "011@ $a1999$b2004$n1999-[2004]"),
    ("Abvz", "1500 /1ger/1eng/3fre", "010@ $ager$aeng$cfre"),
    ("Abvz", "4030 Bonn ; Berlin : Verlag", "033A $pBonn$pBerlin$nVerlag"),
    ("Abvz", "4085 =u https://example.org/?a=b=x H=z LF", "009Q $uhttps://example.org/?a=b$xH$zLF"),
    ("Abvz", "4244 f#Fortsetzung von!010008896!Alt", "039E $bf$aFortsetzung von$9010008896$8Alt"),
    ("Abvz", "3100 !96311350X!Alfaclub", "029A $996311350X$8Alfaclub"),
    ("Abvz", "4201 Preis: 5 $$ oder 4 $ 50", "037A $aPreis: 5 $$ oder 4 $$ 50"),
]
WARNED = [
    ("2010 0340-7373*: EUR 8.20 (Einzelnr.), EUR 54.50 (monatl.)", "005A $00340-7373$f: EUR 8.20 (Einzelnr.), EUR 54.50 (monatl.)"),  # noqa: E501
    ("2010 0179-4310*(kostenfrei)", "005A $00179-4310$ckostenfrei"),
    ("2010 geh. : EUR 3.00 (Einzelbd.)", "005A $fgeh. : EUR 3.00 (Einzelbd.)"),
    ("2010 (für Mitglieder kostenfrei)", "005A $cfür Mitglieder kostenfrei"),
    ("2010 EUR -.50 (Einzelnr.)", "005A $fEUR -.50 (Einzelnr.)"),
    ("4243 Erscheint auch als$nDruck-Ausgabe!...!Titel", "039D $aErscheint auch als$nDruck-Ausgabe$tTitel"),
    ("4999 Eigenes$bFeld", "098P $T4999$aEigenes$bFeld"),
    ("2110 2655303-1", "006Z $02655303-1"),
]  # fmt: skip
REFUSED = [
    ("Ac", "2005 2191-3331*Steuerrecht", "field-not-allowed"),
    ("Oc", "1140 da\n2005 2191-3331*Steuerrecht", "field-not-allowed"),
    ("Abv", "2005 2191-3331*Steuerrecht", "field-not-allowed"),
    ("Abvz", "2005 2191-3331", "pica3-asterisk"),
    ("Abvz", "2005 2191-3331 *", "pica3-space"),
    ("Abvz", "2005 2191-3331* Steuerrecht", "pica3-space"),
    ("Abvz", "2005 ISSN 2191-3331*", "pica3-label"),
    ("Abvz", "2005 21913331*", "pica3-hyphen"),
    ("Abvz", "2005 2191-3332*Steuerrecht", "issn-check-digit"),
    ("Abvz", "2005 Steuerrecht*", "issn-form"),
    ("Abvz", "2005 $aSteuerrecht", "subfield-missing"),
    ("Abvz", "2005 2191-3331*A$z2191-3331", "cancelled-and-valid"),
    ("Abvz", "2005 2191-3331*A\n2005 2191-3331*B", "issn-repeated"),
    ("Abvz", "2005 2191-3331*A-B\n2005 2191-625X*a b", "key-title-repeated"),
    ("Abvz", "2005 1432-8313*Schmuck-Magazin <2001-1997>", "validity-order"),
    ("Abvz", "2010 0340-1855*$l0340-1855$m1234-5678", "issn-check-digit"),
    ("Abvz", "2010 0340-1855*$l0340-1855$l1435-1250", "subfield-repeated"),
    ("Abvz", "2010 2366-3511*", "issn-check-digit"),
    ("Abvz", "2010 2366-3510", "pica3-asterisk"),
    ("Abvz", "2010 2366-351*", "issn-form"),
    ("Abvz", "2010 /n/*", "issn-form"),
    ("Abvz", "2010 0000-0000*", "issn-placeholder"),
    ("Ap", "2010 2366-3510*", "legacy-record-type"),
    ("Obvz", "2013 |p|1343-9007*", "issn-check-digit"),
    ("Abvz", "2013 |p|1343-9006*", "parallel-in-print"),
    ("Abvz", "2013 |a|1343-9006*", "parallel-in-print"),
    ("Abvz", "2013 |f|1469-2938*", "parallel-in-print"),
    ("Obvz", "2013 1343-9006*", "subfield-missing"),
    ("Obvz", "2013 |p|", "subfield-missing"),
    ("Obvz", "2013 |x|1343-9006*", "code-not-allowed"),
    ("Sbvz", "2013 |p|1343-9006*", "field-not-allowed"),
    ("Ab", "2225 O 2053", "field-not-allowed"),
    ("Tb1", "4201 Körperschaft", "not-a-serial"),
    ("Aa", "4201 Buch", "not-a-serial"),
    ("Xb", "4201 Kein Medium", "record-type"),
    ("Abvz", "1100 99", "year-form"),
    ("Abvz", "1100 2004$b1999", "year-order"),
    ("Abvz", "4000 Zweiter Titel", "field-repeated"),
    ("Abvz", "4201 Null\x00", "control-character"),
    ("Abvz", "Titel ohne Feldnummer", "pica3-line"),
]


def checked(record_type, lines):
    entry = pica3.read_text(f"0500 {record_type}\n{lines}\n4000 Titel")
    findings = pica3.locate([*entry.findings, *rules.check(tidy(entry.record))], entry)
    return entry.record.fields[-2], findings


@pytest.mark.parametrize(("record_type", "lines", "pica_plus"), ACCEPTED)
def test_accepted(record_type, lines, pica_plus):
    field, findings = checked(record_type, lines)
    assert plain.write_field(field) == pica_plus
    assert {finding.level for finding in findings} <= {"notice"}


@pytest.mark.parametrize(("line", "pica_plus"), WARNED)
def test_kept_with_a_warning(line, pica_plus):
    field, findings = checked("Abvz", line)
    assert plain.write_field(field) == pica_plus
    assert pica3.write_field(field) == line
    assert {finding.level for finding in findings} == {"warning"}


@pytest.mark.parametrize(("record_type", "lines", "rule"), REFUSED)
def test_refused(record_type, lines, rule):
    assert rule in [finding.rule for finding in rules.errors(checked(record_type, lines)[1])]


@pytest.mark.parametrize(
    ("line", "corrected"),
    [
        ("2010 2366-3510", "2010 2366-3510*"),
        ("2010 ISSN 23663510 *", "2010 2366-3510*"),
        ("2010 2366–3510*", "2010 2366-3510*"),
        ("2010 2366-3511*", "2019 2366-3511*"),
        ("2005 2191-3331 Steuerrecht (Bonn)", "2005 2191-3331*Steuerrecht (Bonn)"),
        ("2013 |p|1343-9007*", "2013 |f|1343-9007*"),
    ],
)
def test_an_error_offers_the_corrected_line(line, corrected):
    found = rules.errors(checked("Obvz", line)[1])
    assert {(finding.line, pica3.write_field(finding.fix.replacement)) for finding in found} == {
        (2, corrected)
    }


@pytest.mark.parametrize(
    ("lines", "rule"),
    [("2005 2191-3331*", "not-authorised"), ("2005 2191-3331*Recht\n2010 2366-3510*", "issn-differs")],
)
def test_notices(lines, rule):
    assert [(finding.rule, finding.level) for finding in checked("Abvz", lines)[1]] == [(rule, "notice")]


def test_a_finding_names_the_occurrence_and_its_line():
    [finding] = checked("Abvz", "2010 2366-3510*\n4201 x\n2010 2366-3511*")[1]
    assert (finding.field, finding.occurrence, finding.subfield, finding.line) == ("2010", 2, "0", 4)
    assert str(finding.message) == "The check digit of 2366-3511 is wrong: these digits would end in 0."
