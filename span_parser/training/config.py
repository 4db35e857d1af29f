"""A training run's settings, read from TOML and checked. docs/training.md describes each."""

import difflib
import math
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import Field, dataclass, field, fields
from pathlib import Path
from typing import Any

from span_parser.errors import InputError, UsageError
from span_parser.text.files import read_text
from span_parser.text.strings import with_unix_newlines
from span_parser.text.tokens import CONVENTIONS

COMPACT = "compact"
"""The `encoder` that is built from nothing, rather than fetched."""


def _number(default: float, least: float = 0, most: float = math.inf) -> Any:
    return field(default=default, metadata={"range": (least, most)})


def _choice(*choices: str) -> Any:
    return field(default=choices[0], metadata={"choices": choices})


@dataclass(frozen=True)
class Config:
    task: str = _choice("parse", "chunk")
    seed: int = _number(1, most=2**32)
    device: str = "auto"

    train: list[str] = field(default_factory=list)
    dev: list[str] = field(default_factory=list)
    mix: dict[str, float] = field(default_factory=dict)
    encoding: str = ""
    skip_bad: bool = False
    function_tags: bool = False
    function_tagger: bool = False
    max_words: int = _number(250, 1, 2000)
    language: str = ""
    convention: str = _choice("auto", *CONVENTIONS)
    whole_parentheses: bool = False
    augment: float = _number(0.0, most=1)

    init: str = ""
    encoder: str = ""
    revision: str = ""
    layers: int = _number(0)
    lora_rank: int = _number(0)
    compact_width: int = _number(256, 32)
    vocabulary_size: int = _number(24_000, 100)
    scorer: str = _choice("biaffine", "span-mlp")
    head_width: int = _number(256, 1)
    storage: str = _choice("float32", "float16", "int8")

    epochs: float = _number(8.0, 0.001)
    batch_tokens: int = _number(600, 1)
    accumulate: int = _number(1, 1)
    optimiser: str = _choice("adamw", "muon")
    encoder_lr: float = _number(3e-4)
    head_lr: float = _number(2e-3)
    warmup: float = _number(0.1, most=1)
    cooldown: float = _number(1.0, most=1)
    weight_decay: float = _number(0.01)
    clip: float = _number(1.0)
    margin: float = _number(1.0)
    imitation: float = _number(1.0)
    dropout: float = _number(0.1, most=0.9)
    encoder_dropout: float = _number(0.1, most=0.9)
    word_dropout: float = _number(0.0, most=0.9)
    freeze_embeddings: bool = True
    freeze_layers: int = _number(0)
    precision: str = _choice("auto", "float32", "bfloat16", "float16")
    save_minutes: float = _number(5.0)


_LANGUAGE = re.compile(r"(?:[a-z]{2,3}(?:-[A-Za-z0-9]{2,8})*)?")
_FIELDS = {entry.name: entry for entry in fields(Config)}
_KINDS: dict[Any, str] = {
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    str: "a string in quotes",
    list[str]: "a path or a list of paths",
    dict[str, float]: 'a table of paths and shares up to 100, such as { "extra/" = 0.1 }',
}


def shipped_configs() -> dict[str, Path]:
    package = Path(__file__).resolve().parents[1]
    # A wheel has the folder inside the package, and a checkout has it beside.
    paths = [*package.glob("configs/*.toml")] or [*package.parent.glob("configs/*.toml")]
    return {path.stem: path for path in sorted(paths)}


def read_config(
    path: Path, overrides: Iterable[str] = (), values: Mapping[str, Any] | None = None, **options: Any
) -> Config:
    """A file or a shipped config, then each `KEY=VALUE` override, `values`, and the options that are set."""
    text = with_unix_newlines(read_text(_file_of(path)))
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{path}: not valid TOML: {error}. Fix that line.") from error
    settings = {key: _checked(key, value, _place(path, text, key)) for key, value in table.items()}
    given = {key: _checked(key, value, f"the argument {key}") for key, value in (values or {}).items()}
    given |= {key: value for key, value in options.items() if value}
    if encoder := given.get("encoder"):
        _set_aside_for(encoder, settings)
    for override in overrides:
        key, equals, written = (part.strip() for part in override.partition("="))
        if not equals:
            raise UsageError(f"--set {override}: no value. Write --set KEY=VALUE.")
        settings[key] = _checked(key, _override_value(key, written), f"--set {override}")
    config = Config(**settings | given)
    _check_together(config, path)
    return config


def _file_of(path: Path) -> Path:
    if str(path) == "-" or (path.exists() and not path.is_dir()):  # a run's folder may bear a config's name
        return path
    shipped = shipped_configs()
    if str(path) in shipped:
        return shipped[str(path)]
    advice = f"Name a TOML file, or a shipped config: {', '.join(shipped)}."
    if path.stem in shipped:
        advice = f"For the shipped config, write {path.stem} alone."
    raise InputError(f"{path}: no such file. {advice}")


def _set_aside_for(encoder: str, settings: dict[str, Any]) -> None:
    """An encoder that the caller names outranks the file's `init`, and has none of another's commits."""
    settings.pop("init", None)
    is_another = settings.get("encoder", encoder) != encoder and not Path(encoder).is_dir()
    if is_another and re.fullmatch("[0-9a-f]{40}", settings.get("revision", "")):
        del settings["revision"]


def _place(path: Path, text: str, key: str) -> str:
    found = re.search(rf"""^[ \t]*[\["']*{re.escape(key)}["']?[ \t]*[=\].]""", text, re.MULTILINE)
    line = text.count("\n", 0, found.start()) + 1 if found else None
    return f"{path}:{line}" if line else str(path)


def _override_value(key: str, written: str) -> Any:
    if key in _FIELDS and _FIELDS[key].type is str and not written.startswith(('"', "'")):
        return written
    try:
        return tomllib.loads(f"value = {written}")["value"]
    except (ValueError, RecursionError):
        return written


def _checked(key: str, value: Any, place: str) -> Any:
    if key not in _FIELDS:
        close = difflib.get_close_matches(key, _FIELDS, 1, 0.5)
        advice = f"Did you mean {close[0]!r}?" if close else "docs/training.md lists the keys."
        if isinstance(value, dict) and value.keys() & _FIELDS.keys():
            advice = "A config has no sections: remove this heading."
        raise UsageError(f"{place}: unknown key {key!r}. {advice}")
    entry = _FIELDS[key]
    if entry.type == list[str] and isinstance(value, str):
        value = [value]
    if wanted := _unmet(entry, value):
        raise UsageError(f"{place}: {key} must be {wanted}, not {value!r}.")
    return float(value) if entry.type is float else value


def _unmet(entry: Field[Any], value: Any) -> str | None:
    """What the value should have been, if it is not that."""
    if not _is_a(entry.type, value):
        return _KINDS[entry.type]
    if "choices" in entry.metadata and value not in entry.metadata["choices"]:
        return "one of " + ", ".join(map(repr, entry.metadata["choices"]))
    if "range" in entry.metadata:
        least, most = entry.metadata["range"]
        if not least <= value <= min(most, 1e30):
            return f"at least {least}" if most == math.inf else f"from {least} to {most}"
    return None


def _is_a(kind: Any, value: Any) -> bool:
    if kind == list[str]:
        return type(value) is list and all(type(item) is str for item in value)
    if kind == dict[str, float]:
        return type(value) is dict and all(
            _is_a(float, share) and 0 < share <= 100 for share in value.values()
        )
    return type(value) is kind or (kind is float and type(value) is int)


def _check_together(config: Config, path: Path) -> None:
    problems = {
        "no training data. Set `train`, or pass --train PATH.": not config.train,
        "no dev data. Set `dev`, or pass --dev PATH.": not config.dev,
        "no encoder. Set `encoder` or `init`, or pass --encoder NAME_OR_DIR.": not (
            config.encoder or config.init
        ),
        "the compact encoder has no pretrained weights to adapt. Remove `lora_rank`.": (
            config.encoder == COMPACT and config.lora_rank
        ),
        "function_tags keeps the tags in the labels, and function_tagger predicts them apart. Choose one.": (
            config.function_tags and config.function_tagger
        ),
        "a chunker has no brackets to tag. Remove `function_tagger`.": (
            config.function_tagger and config.task == "chunk"
        ),
        'language must be an ISO 639 code, such as "fr" or "pt-BR".': not _LANGUAGE.fullmatch(
            config.language
        ),
        "compact_width must be a multiple of 32.": config.compact_width % 32,
        "span-mlp learns nothing with margin = 0. Use 1.": config.scorer == "span-mlp" and not config.margin,
    }
    for problem, applies in problems.items():
        if applies:
            raise UsageError(f"{path}: {problem}")
