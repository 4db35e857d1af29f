"""`span-parser models`: the models that are installed, and those that can be."""

from pathlib import Path
from typing import Annotated, Any

import typer

from span_parser.cli.messages import tell
from span_parser.errors import CheckpointError


def register(app: typer.Typer) -> None:
    app.command()(models)


def models(
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object for each model.")] = False,
) -> None:
    """List the installed models, and those that can be installed."""
    import json

    from span_parser.text.output import printable

    rows, has_failed = _rows()
    if as_json:
        print(*map(json.dumps, rows), sep="\n")
    else:
        cells = [["Name", "Language", "Licence", "Status"]]
        for row in rows:
            status = f"not installed: {row['install']}" if "install" in row else row["status"]
            cells.append([printable(row[key] or "-") for key in ("name", "language", "licence")] + [status])
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for line in cells:
            print("  ".join(map(str.ljust, line, widths)).rstrip())
    if has_failed:
        raise typer.Exit(1)


def _rows() -> tuple[list[dict[str, Any]], bool]:
    """The models, and whether an installed one is broken."""
    from span_parser.checkpoint import finding, packages

    rows = [_row(name, finding.PRETRAINED / name, None, "shipped") for name in finding.shipped()]
    installed = packages.installed()
    has_failed = False
    for name, entries in sorted(installed.items()):
        licence = entries[0].dist.metadata.json.get("license_expression") if entries[0].dist else None
        try:
            rows.append(_row(name, packages.installed_folder(entries), licence, "installed"))
        except CheckpointError as error:
            tell("error", error)
            has_failed = True
    for name, available in packages.AVAILABLE.items():
        if name not in installed:
            command = packages.install_command(name)
            rows.append({"name": name, **available._asdict(), "status": "available", "install": command})
    return rows, has_failed


def _row(name: str, folder: Path, licence: object, status: str) -> dict[str, Any]:
    from span_parser.checkpoint import store

    language = store.read_manifest(folder).get("heads", {}).get("language")
    return {"name": name, "language": language, "licence": licence, "status": status, "folder": str(folder)}
