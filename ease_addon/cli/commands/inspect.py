"""`ease inspect`: what a .blend file has to ease, and the eases recorded in it."""

import argparse
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ... import files
from ...core.words import count
from .. import arguments, blendfile, console, rules


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_selection(parser)
    arguments.add_blender(parser)


def run(args: argparse.Namespace) -> int:
    shot = files.absolute(args.shot)
    selection = rules.selection(arguments.given(args, rules.SELECTION))
    task = {"kind": "inspect", "shot": shot, "selection": selection}
    blendfile.read_header(shot)
    found = arguments.blender(args).perform(task, on_warning=console.warn)
    if args.json:
        console.say_json(found)
    else:
        console.say("\n".join(_lines(found, args)))
    return console.OK


def _lines(found: dict[str, Any], args: argparse.Namespace) -> Iterator[str]:
    channels = found["channels"]
    segments = [segment for channel in channels for segment in channel["segments"]]
    yield (
        f"{args.shot}: Blender {found['saved_by']}, frames {found['frames'][0]} to "
        f"{found['frames'][1]}, {count(len(channels), 'channel')}, "
        f"{count(len(segments), 'segment')}, "
        f"{sum(segment['easing'] is not None for segment in segments)} eased"
    )
    for (owner, action), group in groupby(channels, lambda c: (c["owner"], c["action"])):
        yield console.one_line(f"{owner} (action {action})")
        for channel in group:
            name = console.one_line(f"{channel['data_path']}[{channel['index']}]")
            yield f"  {name}  {'; '.join(_runs(channel['segments'])) or 'no segments'}"
    for skip in found["skipped"]:
        yield console.one_line(f"Skipped {skip['channel']}: {skip['reason']}")
    if not channels and not args.nla:
        yield "The actions of NLA strips are listed with --nla."


def _runs(segments: list[dict[str, Any]]) -> Iterator[str]:
    """Neighbouring segments with one ease, as their keys' frames and that ease."""
    for ease, group in groupby(segments, _ease):
        run = list(group)
        frames = [f"{frame:g}" for frame in (run[0]["start"], *(s["end"] for s in run))]
        if len(frames) > 8:
            yield f"{frames[0]} to {frames[-1]} in {len(run)} segments{ease}"
        else:
            yield f"{' > '.join(frames)}{ease}"


def _ease(segment: dict[str, Any]) -> str:
    if segment["easing"] is None:
        return ""
    how = {"sample": f"sampled every {segment['step']:g}", "handles": "handles only"}
    parts = (
        segment["easing"],
        segment["across"] != "segment" and f"across {segment['across']}",
        segment["lead"] and f"led by {console.one_line(segment['lead'])}",
        segment["zoom"] and "zoom",
        segment["join"] != "none" and f"join {segment['join']}",
        how.get(segment["mode"], f"within {segment['tolerance']:g}"),
        segment["shaped"] and "shaped by hand",
        segment["muted"] and "muted",
    )
    return f": {', '.join(filter(None, parts))}"
