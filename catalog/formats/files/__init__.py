"""Opening a file as people save it, finding its format, and cutting it into records."""
