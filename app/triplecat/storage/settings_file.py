"""Writes and edits the text of `triplecat.toml`. Import it late: tomlkit is slow to load."""

import re
from collections.abc import Mapping
from dataclasses import fields

import tomlkit
from tomlkit.items import Item

from triplecat.storage import schema
from triplecat.storage.settings import Settings

_ALWAYS_WRITTEN = ("base", "title")
_DEFAULTS_TABLE = """
# What `load --fill` puts in empty fields. Remove the # from [defaults] and the lines you use.
# [defaults]
# data_provider = ""
# provider = ""
# country = ""
# publisher = ""
# creator = ""
# rights_holder = ""
"""


def new_text(settings: Settings) -> str:
    """A file that explains every setting, with those at their default commented out."""
    document = tomlkit.document()
    document.add(tomlkit.comment("Restart the server after changing this file."))
    document.add("format", _item(schema.FORMAT_VERSION))
    for setting in fields(settings):
        if "purpose" not in setting.metadata:
            continue
        value = getattr(settings, setting.name)
        document.add(tomlkit.nl())
        document.add(tomlkit.comment(setting.metadata["purpose"]))
        if value == setting.default and setting.name not in _ALWAYS_WRITTEN:
            document.add(tomlkit.comment(f"{setting.name} = {_item(value).as_string()}"))
        else:
            document.add(setting.name, _item(value))
    return document.as_string() + _DEFAULTS_TABLE


def edited_text(text: str, values: Mapping[str, object]) -> str:
    """`text` with these settings changed, and all else as its owner wrote it."""
    document = tomlkit.parse(text)
    for name, value in values.items():
        document[name] = _item(value)
    return document.as_string()


def _item(value: object) -> Item:
    item: Item = tomlkit.item(value)
    if isinstance(value, str) and "\x1b" in value:
        # tomlkit may write this character as \e, which `tomllib` does not read.
        escaped = re.sub(r"\\.", lambda m: r"\u001b" if m[0] == r"\e" else m[0], item.as_string())
        return tomlkit.value(escaped)
    return item
