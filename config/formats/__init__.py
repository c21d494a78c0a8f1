"""How pages write dates, where it differs from Django's defaults."""
