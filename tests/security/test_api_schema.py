"""Schemathesis makes requests from the OpenAPI description, and checks the answers against it.

With EVERY_INPUT set it tries every operation, which takes about a minute.
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from catalog.accounts import tokens
from config.demo import load_applications, load_samples

CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_schema_conformance,response_headers_conformance"
)
# Random values would nearly always end in a 404 or 412.
CONFIGURATION = """
[parameters]
"path.id" = 4
"path.version" = 1
"path.kind" = "received"
"path.language" = "en"
"header.If-Match" = "*"
"""


@pytest.mark.django_db(transaction=True, reset_sequences=True)
def test_the_api_answers_as_its_schema_says(live_server, centre, tmp_path):
    if os.environ.get("EVERY_INPUT"):
        load_samples()
        load_applications()
        scope = ["--max-examples=10", "--exclude-method=DELETE"]
    else:
        scope = ["--max-examples=5", "--include-path=/api/v1/issn", "--include-path=/api/v1/changes"]
    (tmp_path / "schemathesis.toml").write_text(CONFIGURATION)
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{live_server.url}/api/v1/schema"]
    command += ["--header", f"Authorization: Bearer {tokens.issue(centre)[1]}", "--checks", CHECKS]
    command += ["--seed=1", "--phases=fuzzing", "--max-redirects=0", "--suppress-health-check=all", *scope]
    command += ["--request-timeout=120"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
    assert " passed" in run.stdout
