"""`climax preview`: a clip from the climax of each song."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.parts import part_at
from player.cli import options
from player.cli.output import write_json
from player.export.formats import FORMATS, PRESETS
from player.files.addresses import is_http
from player.text import clock, readable

if TYPE_CHECKING:
    from player.export.clips import ClipOptions
    from player.jobs.preview import Preview

_LONGEST_RINGTONE_S = 40.0  # an iPhone ignores a longer one


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser, addresses=True)
    options.add_web(parser)
    parser.add_argument("--out", required=True, metavar="FOLDER", help="where the clips go")
    presets = "; ".join(f"{name}: {each.seconds:g} s, {each.format}" for name, each in PRESETS.items())
    parser.add_argument("--preset", choices=PRESETS, default="shop", help=f"{presets} (default: shop)")
    parser.add_argument("--seconds", type=_number(0.1, 3600), help="the length, in place of the preset's")
    parser.add_argument("--format", type=str.lower, choices=FORMATS, help="in place of the preset's")
    parser.add_argument(
        "--loudness", type=_number(-50, -5), metavar="LUFS", help="bring each clip to this, such as -14"
    )
    parser.add_argument(
        "--fade",
        type=_number(0, 60),
        default=1.0,
        metavar="SECONDS",
        help="the fade out (default: 1); the fade in takes a quarter of it",
    )
    parser.add_argument("--join", metavar="NAME", help="write one file of all the clips, with a cue sheet")
    options.add_jobs(parser)
    options.add_cluster(parser)
    options.add_json(parser)


def run(args: argparse.Namespace, parser: argparse.ArgumentParser) -> int:
    from player.cli.batch import open_batch
    from player.cli.marks_lookup import open_marks
    from player.cli.stored import open_store
    from player.files.file_names import safe_name
    from player.jobs.preview import join_previews, write_previews

    if not args.out or args.join == "":
        parser.error("--out and --join cannot be empty")
    if args.join and Path(args.join).name != args.join:
        parser.error("--join takes a name, not a path; the file goes into --out")
    name, named_format = _split_format(args.join or "")
    if named_format and args.format not in (None, named_format):
        parser.error(f"--join names a .{named_format} file, but --format is {args.format}")
    clip = _clip_options(args, named_format)
    if clip.format == "m4r" and clip.seconds > _LONGEST_RINGTONE_S:
        parser.error(f"an iPhone ringtone lasts at most {_LONGEST_RINGTONE_S:g} s; use --format m4a")
    if clip.format == "m4r" and args.join:
        parser.error("a joined file is too long for an iPhone ringtone; use --format m4a")
    target = Path(args.out)
    with (
        open_store() as store,
        open_marks() as marks_of,
        open_batch("Cutting", args.paths, args.jobs, args.cluster, web=args.web) as batch,
    ):
        if args.join:
            target /= safe_name(name) + FORMATS[clip.format].suffix
        write = join_previews if args.join else write_previews
        previews = write(batch.files, target, clip, store, batch.runner, marks_of)
        show = _print_json if args.json else _print_line
        return batch.report(previews, show, as_json=args.json)


def _split_format(name: str) -> tuple[str, str | None]:
    stem, _, suffix = name.rpartition(".")
    return (stem, suffix.lower()) if stem and suffix.lower() in FORMATS else (name, None)


def _clip_options(args: argparse.Namespace, named_format: str | None) -> "ClipOptions":
    from player.export.clips import ClipOptions

    preset = PRESETS[args.preset]
    form = args.format or named_format or preset.format
    return ClipOptions(args.seconds or preset.seconds, form, args.loudness, args.fade)


def _print_json(preview: "Preview", name: str) -> None:
    part = part_at(preview.path)
    zero_s = part.start if part else 0.0
    times = {"start": zero_s + preview.span.start, "end": zero_s + preview.span.end, "offset": preview.offset}
    paths = {"path": name, "output": str(preview.output)} | ({"track": part.number} if part else {})
    write_json(paths | {field: round(value, 3) for field, value in times.items()})


def _print_line(preview: "Preview", name: str) -> None:
    start, end = (clock(time_s, tenths=True) for time_s in (preview.span.start, preview.span.end))
    short = name if is_http(name) else preview.path.stem if part_at(preview.path) else preview.path.name
    print(readable(f"{short}  {start}-{end}  -> {preview.output}"))


def _number(low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"'{text}' is not a number from {low:g} to {high:g}")
        return value

    return parse
