"""An agency's own choices: which rules are off, and which have another severity or other limits."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from textwrap import wrap
from typing import Any

import yaml
from rapidfuzz import process

from eiq.errors import InputError, NotAllowedError, plainly
from eiq.reconcile.rules.catalogue import RULES, TOPICS
from eiq.reconcile.rules.rule import Rule

OFF = "off"
SEVERITIES = ("error", "warning", OFF)
LONGEST_FILE = 200_000

_ALSO_OFF = ("false", "no", "disabled")
_LARGEST = 1e9


@dataclass(frozen=True)
class RuleSettings:
    changes: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """By rule, only what differs from its defaults: `severity`, and limits by their names."""

    def severity(self, rule: Rule) -> str:
        return str(self.changes.get(rule.name, {}).get("severity", rule.severity))

    def limits(self, rule: Rule) -> dict[str, float]:
        own = self.changes.get(rule.name, {})
        return {name: own.get(name, limit.default) for name, limit in rule.limits.items()}

    def told(self, rule: Rule) -> str:
        return ", ".join([self.severity(rule), *(f"{name} {plain(own)}" for name, own in self.limits(rule).items())])

    def as_file(self) -> str:
        """With every rule and default, so that it serves as a form to fill in."""
        return "\n".join(self._lines()) + "\n"

    def _lines(self) -> Iterator[str]:
        yield "# A rule's severity is error, warning or off. What is left out of this file has its default."
        for topic, rules in TOPICS.items():
            yield f"\n# {topic.upper()}"
            for rule in rules:
                yield "\n" + "\n".join(wrap(rule.summary, 110, initial_indent="# ", subsequent_indent="# "))
                yield (
                    f"{rule.name}:\n  severity: {self.severity(rule)}"
                    if rule.limits
                    else f"{rule.name}: {self.severity(rule)}"
                )
                for name, value in self.limits(rule).items():
                    yield f"  {name}: {plain(value)}  # {rule.limits[name].described}"


def plain(limit: float) -> str:
    return f"{limit:.9f}".rstrip("0").rstrip(".")


def settings_of(given: Mapping[str, object]) -> RuleSettings:
    """Each rule has a severity, or a mapping with its severity and limits. Raises NotAllowedError."""
    changes = {}
    for name, own in given.items():
        if not (rule := RULES.get(str(name).strip().lower().replace("_", "-"))):
            nearest = process.extractOne(str(name)[:100], list(RULES))
            raise NotAllowedError(f'There is no rule "{name}".' + (f" The nearest is {nearest[0]}." if nearest else ""))
        parts = own if isinstance(own, Mapping) else {"severity": own}
        values = {part: _value(rule, part, str(text).strip()) for part, text in parts.items() if text != ""}
        defaults = {"severity": rule.severity} | RuleSettings().limits(rule)
        _refuse_an_empty_range(rule, defaults | values)
        if differing := {part: value for part, value in values.items() if value != defaults[part]}:
            changes[rule.name] = differing
    return RuleSettings(changes)


def _value(rule: Rule, part: str, text: str) -> str | float:
    if part == "severity":
        if (severity := OFF if text.lower() in _ALSO_OFF else text.lower()) not in SEVERITIES:
            raise NotAllowedError(f'The severity of {rule.name} is error, warning or off, and not "{text}".')
        return severity
    if part not in rule.limits:
        raise NotAllowedError(f'{rule.name} has no setting "{part}". It has {", ".join(["severity", *rule.limits])}.')
    limit = rule.limits[part]
    try:
        value = float(text.removesuffix("%") if limit.described.startswith("percent") else text)
    except ValueError:
        value = math.nan
    if not limit.least <= value <= _LARGEST:
        wanted = f"a plain number from {plain(limit.least)} ({limit.described})"
        raise NotAllowedError(f'The {part} of {rule.name} is {wanted}, and not "{text}".')
    return round(value, 9)


def _refuse_an_empty_range(rule: Rule, values: Mapping[str, Any]) -> None:
    for name in values:
        if name.startswith("least_") and values[name] > values[other := name.replace("least_", "most_")]:
            raise NotAllowedError(f"The {name} of {rule.name} is above its {other}.")


class _Loader(yaml.BaseLoader):
    """Every value stays text, and a name that is given twice is refused."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        names = [key.value for key, _ in node.value if isinstance(key.value, str)]
        if len(set(names)) < len(names):
            raise NotAllowedError(f'"{max(names, key=names.count)}" is given twice.')
        return super().construct_mapping(node, deep)


def parse_settings(text: bytes, name: str | Path) -> RuleSettings:
    if len(text) > LONGEST_FILE:
        raise InputError(name, f"is longer than {LONGEST_FILE:,} bytes, so it is no file of rule settings")
    try:
        if not text.startswith((b"\xff\xfe", b"\xfe\xff")):  # Notepad may have saved a comment in its own code page
            text = text.decode("utf-8-sig", "replace").expandtabs(2).encode()
        found = yaml.load(text, _Loader) or {}
        found = found.get("rules", found) if isinstance(found, dict) and len(found) == 1 else found
        if not isinstance(found, dict) or not all(map(_is_flat, found.values())):
            raise InputError(name, 'must give each rule and its settings, as in "large-change: off"')
        return settings_of(found)
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(name, f"is not valid YAML: {error}") from error
    except NotAllowedError as error:
        raise InputError(name, str(error)) from error


def _is_flat(own: object) -> bool:
    return isinstance(own, str) or (isinstance(own, dict) and all(isinstance(each, str) for each in own.values()))


def load_settings(path: Path | None) -> RuleSettings:
    if path is None:
        return RuleSettings()
    try:
        with path.open("rb") as file:
            return parse_settings(file.read(LONGEST_FILE + 1), path)
    except OSError as error:
        raise InputError(path, f"cannot be opened: {plainly(error)}") from error
