"""Files that show a publication: receiving, keeping and serving them, and reminders to send one."""
