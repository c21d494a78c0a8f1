"""Settings, the `keytitle` command, the server and the embedded database."""
