"""The names that programs may rely on. Each release keeps its own, sorted, in a text file beside this one."""

from django.conf import settings
from django.core.management import BaseCommand, get_commands, load_command_class
from drf_spectacular.generators import SchemaGenerator
from procrastinate.contrib.django import app

from catalog import record, store
from catalog.formats import registry


def names():
    found = {f"setting {name}" for name in dir(settings) if name.startswith("KEYTITLE_")}
    found |= {f"python {package.__name__}.{name}" for package in (record, store) for name in package.__all__}
    found |= {f"format {name}" for name in registry.FORMATS}
    found |= {f"job {name}" for name in app.tasks}
    for command, owner in get_commands().items():
        if owner.split(".")[0] in ("catalog", "issn", "config"):
            parser = load_command_class(owner, command).create_parser("keytitle", command)
            own = set(parser._option_string_actions) - set(
                BaseCommand().create_parser("", "")._option_string_actions
            )
            found |= {f"command {command} {option}".strip() for option in ("", *own)}
    schema = SchemaGenerator().get_schema(public=True)
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            parameters = [one["name"] for one in operation.get("parameters", []) if one["in"] != "path"]
            found |= {f"route {method.upper()} {path} {name}".strip() for name in ("", *parameters)}
    for name, shape in schema["components"]["schemas"].items():
        found |= {f"member {name}.{member}" for member in shape.get("properties", ())}
    return found
