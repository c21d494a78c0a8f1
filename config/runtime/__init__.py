"""Running Keytitle: the embedded database, the server, backups, health and logs."""
