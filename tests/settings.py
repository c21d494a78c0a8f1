"""The product's settings, with a throwaway data folder for each test process."""

import atexit
import os
import shutil
import tempfile

os.environ["KEYTITLE_DATA"] = tempfile.mkdtemp(prefix="keytitle-test-")
# Importing config.wsgi must not make the test process count as a server.
os.environ["KEYTITLE_HEARTBEAT_IN_PARENT"] = "true"
# A run of the tests that passes the hour of the backup must not get one.
os.environ["KEYTITLE_BACKUP_SCHEDULE"] = "off"
# Or each of the many processes that tests start would compile all the source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
atexit.register(shutil.rmtree, os.environ["KEYTITLE_DATA"], ignore_errors=True)

from config.settings import *  # noqa: F403
from config.settings import DATABASES

# Runs that share an external server must not share a database.
DATABASES["default"]["TEST"] = {"NAME": f"test_keytitle_{os.getpid()}"}

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Spares every test client a scan of all static files.
WHITENOISE_AUTOREFRESH = True
