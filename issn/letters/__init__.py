"""Letters to publishers: their wording, the outbox, and sending them."""
