"""Reads a JSON list of files in the format named by the argument, and prints their values as JSON."""

import importlib
import json
import sys


def read_ini(text):
    parser = importlib.import_module("configparser").ConfigParser(interpolation=None)
    parser.optionxform = str
    parser.read_string(text)
    return {name: dict(parser[name]) for name in parser.sections()}


READERS = {
    "json": json.loads,
    "yaml": lambda text: importlib.import_module("yaml").safe_load(text),
    "toml": lambda text: importlib.import_module("tomllib").loads(text),
    "ini": read_ini,
}

json.dump([READERS[sys.argv[1]](text) for text in json.load(sys.stdin.buffer)], sys.stdout)
