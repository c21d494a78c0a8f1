"""Forms of the centre's actions. The operations decide what is allowed; a form only reads values."""
