"""Running Keytitle: the server, its guards, the database and its pool, backups, health and logs."""
