"""The entry point. It imports only the command that was asked for, so that each starts quickly."""

import argparse
import importlib
import logging
import os
import signal
import sys
from collections.abc import Sequence

from analysis.allocator import keep_freed_memory
from player.cli.options import expanded
from player.cli.output import FAILED, INTERRUPTED, complain, is_closed_pipe, prepare_streams

COMMANDS = {  # name: (module, summary)
    "analyze": ("analyze", "find the sections, choruses and climax of songs"),
    "scan": ("scan", "add folders to the library, or refresh the known ones"),
    "list": ("list_tracks", "list or search the library's tracks"),
    "mark": ("mark", "replace a song's choruses with your own"),
    "playlist": ("playlist", "list a playlist's entries and the files that they name"),
    "preview": ("preview", "cut a clip or a ringtone from the climax of each song"),
    "identify": ("identify", "name the library song that a clip comes from"),
    "duplicates": ("duplicates", "group the files that hold the same recording"),
    "radio": ("radio", "find, name and cut out the songs in a broadcast"),
    "sing": ("sing", "write the notes and bars of a sung tune"),
}


def main(arguments: Sequence[str] | None = None) -> int:
    # Our matrices are small: extra BLAS threads only spin, and would fight the other jobs for cores.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    os.environ["PYTHONSAFEPATH"] = "1"  # or a new worker would import from the user's working folder
    keep_freed_memory()
    # As an exception, so that workers end and half-written files are removed.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    prepare_streams()
    logging.basicConfig(format="climax: %(message)s")
    try:
        status = _dispatch(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        if is_closed_pipe(error):
            _discard_output()
            return FAILED
        if os.environ.get("CLIMAX_DEBUG"):
            raise
        complain(error)
        if isinstance(error, OSError):
            _discard_output()
        return FAILED
    return status


def _dispatch(arguments: list[str]) -> int:
    if arguments and arguments[0] in COMMANDS:
        name = arguments.pop(0)
        module, summary = COMMANDS[name]
        parser = argparse.ArgumentParser(f"climax {name}", description=f"{summary[0].upper()}{summary[1:]}.")
    else:
        module, parser = "play", _top_parser()
        _catch_misspelt_command(parser, arguments)
    parser.allow_abbrev = False  # a flag added later must not break a script that abbreviates
    command = importlib.import_module(f"player.cli.{module}")
    command.add_arguments(parser)
    if sys.platform == "win32" and module != "list_tracks":  # a search is no path
        arguments = [name for argument in arguments for name in expanded(argument)]
    options = parser.parse_args(arguments) if "--" in arguments else parser.parse_intermixed_args(arguments)
    status: int = command.run(options, parser)
    return status


def _top_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:<12}{summary}" for name, (_, summary) in COMMANDS.items())
    return argparse.ArgumentParser(
        "climax",
        usage="climax [PATH ...]\n       climax COMMAND [options]",
        description="A music player that knows where the chorus is. With no command, it opens the player.",
        epilog=f"commands (each has its own --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def _catch_misspelt_command(parser: argparse.ArgumentParser, arguments: list[str]) -> None:
    if arguments and arguments[0].isalpha() and not os.path.lexists(arguments[0]):
        import difflib

        alike = difflib.get_close_matches(arguments[0].lower(), COMMANDS, 1)
        hint = f"; did you mean '{alike[0]}'?" if alike else ""
        parser.error(f"'{arguments[0]}' is neither a command nor a file{hint}")


def _discard_output() -> None:
    """Python flushes standard output once more as it exits, and would print that failure too."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
