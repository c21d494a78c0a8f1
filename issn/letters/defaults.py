"""The default wording. It is data in the recipient's language, whatever language staff work in."""

#: Subject and body, by language and kind.
LETTERS = {
    "en": {
        "received": (
            "We have received your ISSN application",
            "Dear $contact,\n\nThank you for applying on behalf of $publisher for an ISSN for:\n\n$titles\n\n"
            "We will write again when we have looked at your application. You can follow it at this "
            "address, which you should keep to yourself:\n\n$status_url\n\nYours sincerely,\n$centre",
        ),
        "question": (
            "A question about your ISSN application",
            "Dear $contact,\n\nYou applied for an ISSN for:\n\n$titles\n\n"
            "Before we can decide, we need to know more:\n\n$message\n\n"
            "Please answer at this address:\n\n$status_url\n\nYours sincerely,\n$centre",
        ),
        "rejected": (
            "The decision on your ISSN application",
            "Dear $contact,\n\nWe are sorry that we cannot assign an ISSN to:\n\n$titles\n\n"
            "The reason is:\n\n$message\n\nYours sincerely,\n$centre",
        ),
        "assigned": (
            "Your ISSN: $numbers",
            "Dear $contact,\n\nWe have assigned the following:\n\n$issns\n\n$left_out\n\n"
            "Please show the ISSN in a prominent place in every issue, or on the home page of an online "
            "publication. Each medium has its own ISSN. Tell us before you change the title or the medium, "
            "because that may need a new one.\n\n$status_url\n\nYours sincerely,\n$centre",
        ),
        "copy_reminder": (
            "Please send us a copy: ISSN $numbers",
            "Dear $contact,\n\nWe have not yet seen an issue of:\n\n$issns\n\n"
            "Please upload the cover, the imprint page or a screenshot at this address, which you should "
            "keep to yourself:\n\n$status_url\n\n"
            "If the first issue is delayed or will not appear, please tell us.\n\nYours sincerely,\n$centre",
        ),
        "publisher_link": (
            "Your link to the ISSNs of $publisher",
            "Dear $contact,\n\nAt this address you can see the ISSNs of $publisher, fetch confirmations, "
            "apply for another ISSN and report changes:\n\n$status_url\n\n"
            "The link works until $expires and needs no password, so please keep it to yourself. "
            "If you did not ask for it, you need not do anything.\n\nYours sincerely,\n$centre",
        ),
        "change_accepted": (
            "We have accepted the change that you reported",
            "Dear $contact,\n\nThank you for reporting a change to:\n\n$titles\n\n"
            "We have accepted it.\n\n$message\n\n$issns\n\nYours sincerely,\n$centre",
        ),
        "change_declined": (
            "The decision on the change that you reported",
            "Dear $contact,\n\nThank you for reporting a change to:\n\n$titles\n\n"
            "We have left the record as it is. The reason is:\n\n$message\n\nYours sincerely,\n$centre",
        ),
    },
    "de": {
        "received": (
            "Ihr ISSN-Antrag ist eingegangen",
            "Guten Tag $contact,\n\nvielen Dank für den ISSN-Antrag von $publisher für:\n\n$titles\n\n"
            "Wir melden uns, sobald wir den Antrag geprüft haben. Den Stand sehen Sie unter dieser Adresse, "
            "die Sie bitte nicht weitergeben:\n\n$status_url\n\nMit freundlichen Grüßen\n$centre",
        ),
        "question": (
            "Rückfrage zu Ihrem ISSN-Antrag",
            "Guten Tag $contact,\n\nSie haben eine ISSN beantragt für:\n\n$titles\n\n"
            "Bevor wir entscheiden können, haben wir eine Frage:\n\n$message\n\n"
            "Bitte antworten Sie unter dieser Adresse:\n\n$status_url\n\nMit freundlichen Grüßen\n$centre",
        ),
        "rejected": (
            "Entscheidung über Ihren ISSN-Antrag",
            "Guten Tag $contact,\n\nleider können wir keine ISSN zuteilen für:\n\n$titles\n\n"
            "Der Grund:\n\n$message\n\nMit freundlichen Grüßen\n$centre",
        ),
        "assigned": (
            "Ihre ISSN: $numbers",
            "Guten Tag $contact,\n\nwir haben zugeteilt:\n\n$issns\n\n$left_out\n\n"
            "Bitte geben Sie die ISSN gut sichtbar in jeder Ausgabe an, bei einer Online-Publikation auf der "
            "Startseite. Jedes Medium hat eine eigene ISSN. Bitte melden Sie sich, bevor Sie Titel oder "
            "Medium ändern, denn dafür kann eine neue ISSN nötig sein.\n\n$status_url\n\n"
            "Mit freundlichen Grüßen\n$centre",
        ),
        "copy_reminder": (
            "Bitte senden Sie uns einen Beleg: ISSN $numbers",
            "Guten Tag $contact,\n\nuns liegt noch keine Ausgabe vor von:\n\n$issns\n\n"
            "Bitte laden Sie das Titelblatt, das Impressum oder ein Bildschirmfoto unter dieser Adresse "
            "hoch, die Sie bitte nicht weitergeben:\n\n$status_url\n\n"
            "Falls sich die erste Ausgabe verzögert oder nicht erscheint, geben Sie uns bitte Bescheid.\n\n"
            "Mit freundlichen Grüßen\n$centre",
        ),
        "publisher_link": (
            "Ihr Link zu den ISSN von $publisher",
            "Guten Tag $contact,\n\nunter dieser Adresse sehen Sie die ISSN von $publisher, erhalten "
            "Bestätigungen, beantragen weitere ISSN und melden Änderungen:\n\n$status_url\n\n"
            "Der Link gilt bis $expires und braucht kein Passwort. Bitte geben Sie ihn daher nicht weiter. "
            "Wenn Sie ihn nicht angefordert haben, müssen Sie nichts tun.\n\n"
            "Mit freundlichen Grüßen\n$centre",
        ),
        "change_accepted": (
            "Wir haben Ihre Änderungsmeldung übernommen",
            "Guten Tag $contact,\n\nvielen Dank für Ihre Änderungsmeldung zu:\n\n$titles\n\n"
            "Wir haben sie übernommen.\n\n$message\n\n$issns\n\nMit freundlichen Grüßen\n$centre",
        ),
        "change_declined": (
            "Entscheidung über Ihre Änderungsmeldung",
            "Guten Tag $contact,\n\nvielen Dank für Ihre Änderungsmeldung zu:\n\n$titles\n\n"
            "Wir haben den Datensatz nicht geändert. Der Grund:\n\n$message\n\n"
            "Mit freundlichen Grüßen\n$centre",
        ),
    },
}

#: The words in what placeholders stand for.
WORDS = {
    "en": {
        "anyone": "Sir or Madam",
        "key_title": "Key title",
        "left_out": "We could not assign an ISSN to:",
        "medium": "Medium",
        "provisional": "This ISSN is provisional until we have seen the first issue. Please send us a copy.",
    },
    "de": {
        "anyone": "",
        "key_title": "Key Title",
        "left_out": "Keine ISSN zuteilen konnten wir für:",
        "medium": "Medium",
        "provisional": "Diese ISSN ist vorläufig, bis uns die erste Ausgabe vorliegt. "
        "Bitte senden Sie uns ein Belegexemplar.",
    },
}
