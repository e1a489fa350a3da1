"""The `archgraph` command: its subcommands, and how errors become messages and exit statuses."""

import atexit
import gc
import io
import os
import sys
from pathlib import Path
from typing import Any

import click

from archgraph.cli import (
    atlas,
    codes,
    curation,
    geocoding,
    linking,
    loading,
    publishing,
    questions,
    upkeep,
)
from archgraph.cli.help import ExplainedGroup
from archgraph.cli.output import show_candidates, show_json, show_progress, warn
from archgraph.errors import AmbiguousError, ArchgraphError, RequestError
from archgraph.version import VERSION


class _Program(ExplainedGroup):
    def invoke(self, ctx: click.Context) -> Any:
        as_json = "--json" in ctx.args
        try:
            result = super().invoke(ctx)
            sys.stdout.flush()
        except ArchgraphError as error:
            _explain(error, as_json)
            ctx.exit(2 if isinstance(error, RequestError) else 1)
        except BrokenPipeError:
            # The reader, such as `head`, has all it wants. Python would complain again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)
        except OSError as error:
            warn(f"archgraph: {error.filename or 'cannot go on'}: {error.strerror or error}")
            ctx.exit(1)
        return result


def _explain(error: ArchgraphError, as_json: bool) -> None:
    warn(f"archgraph: {error}")
    if isinstance(error, AmbiguousError):
        show_candidates(error.candidates)
    if as_json and isinstance(error, RequestError):
        show_json(error.document())


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--store",
    type=click.Path(path_type=Path),
    envvar="ARCHGRAPH_STORE",
    default="archgraph-store",
    help="The store's folder: $ARCHGRAPH_STORE by default, else ./archgraph-store.",
)
@click.version_option(VERSION)
@click.pass_context
def program(context: click.Context, store: Path) -> None:
    """Find archival files through places that changed their names and districts."""
    context.obj = store
    context.with_resource(show_progress())


for _module in (questions, geocoding, loading, upkeep, atlas, linking, curation, codes, publishing):
    for _command in _module.COMMANDS:
        program.add_command(_command)


def main() -> None:
    # Names come in every script, whatever the locale.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    # Looking for cycles among an import's objects would hold up the exit by seconds.
    atexit.register(gc.freeze)
    program(prog_name="archgraph")
