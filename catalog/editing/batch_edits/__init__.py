"""One edit for many serials: previewed, applied by a job, and undone."""
