import asyncio
import socket
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from config.environment import mail_server
from issn.letters import outbox


class MailHost:
    """A real SMTP server on loopback, which is down until `start()`."""

    def __init__(self):
        # Bound but not listening: connections are refused, and no one else is given the port.
        self.socket = socket.socket()
        self.socket.bind(("127.0.0.1", 0))
        self.port = self.socket.getsockname()[1]
        self.received, self.recipients, self.answers = [], [], {}
        #: By recipient: the answer to the text, and the seconds until it comes.
        self.text_answers, self.delays = {}, {}
        self.sender_answer = "250 OK"
        self.on_letter = lambda: None
        self.controller = None

    def start(self, **options):
        self.socket.close()
        self.controller = Controller(
            self, "127.0.0.1", self.port, ready_timeout=120, server_hostname="mail.test", **options
        )
        self.controller.start()

    async def handle_MAIL(self, server, session, envelope, address, options):  # noqa: N802
        envelope.mail_from = address
        return self.sender_answer

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address not in self.answers:
            envelope.rcpt_tos.append(address)
        return self.answers.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.on_letter()
        [recipient] = envelope.rcpt_tos
        if recipient in self.text_answers:
            return self.text_answers[recipient]
        self.recipients += envelope.rcpt_tos
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        await asyncio.sleep(self.delays.get(recipient, 0))
        return "250 OK"


@pytest.fixture
def mail_host(settings):
    host = MailHost()
    settings.KEYTITLE_MAIL_FROM = "issn@example.org"
    settings.KEYTITLE_SMTP = mail_server(f"smtp://127.0.0.1:{host.port}", settings.KEYTITLE_MAIL_FROM)
    yield host
    host.socket.close()
    if host.controller:
        host.controller.stop()


@pytest.fixture
def queue(db):
    def write(kind="question", recipient="press@example.org", language="en", reference="a:1", **context):
        context = {"contact": "Editorial office", "titles": ["Bücherwurm"], "message": "When?"} | context
        return outbox.queue(
            kind, recipient=recipient, language=language, reference=reference, context=context
        )

    return write
