"""The stored record: as documented, compact, and readable ever after."""

import base64
import json
import zlib
from pathlib import Path

import numpy as np
import pytest
from curve_kit import KEY_FIELDS, armature, curves, key, make_curve, snapshot

pytest.importorskip("bpy")
from ease_addon import api

POINTS = [(1, 0), (25, 2), (40, -1), (60, 1)]


def test_the_record_is_plain_data_laid_out_as_documented(bpy):
    curve = make_curve(bpy, POINTS)
    handle = tuple(curve.keyframe_points[0].handle_right)
    api.bake(curve, "Logistic( 5 )", frames=(1, 25), tolerance=1e-3)
    record = json.loads(json.dumps(curve.id_data["ease_record"].to_dict()))
    (part,) = record["parts"]
    channels, keys = (zlib.decompress(base64.b64decode(part[n])) for n in ("channels", "keys"))
    count, own = len(curve.keyframe_points), len(POINTS)
    assert record["version"] == 3
    (ease,) = json.loads(part["eases"])
    assert ease == {"id": ease["id"], "easing": "logistic(5)", "mode": "fit"} | {
        "tolerance": 1e-3,
        "step": 1.0,
        "across": "segment",
        "zoom": False,
        "join": "none",
        "lead": "",
    }
    assert json.loads(channels)[0][1:4] == ["location", 0, count]
    assert len(keys) == 40 * count + 62 * own
    assert list(keys[8 * count : 9 * count]) == [0, *[1] * (count - 4), 0, 0, 0]
    frames = np.frombuffer(keys, "<f4", count, 9 * count)
    assert list(frames) == [point.co.x for point in curve.keyframe_points]
    assert tuple(np.frombuffer(keys, "<f4", 2 * own, 40 * count + 27 * own)[::own]) == handle


def test_a_version_1_record_opens_whole(bpy):
    """The file holds a curve's keys and record as the first release wrote them. Never edit it."""
    stored = json.loads(Path(__file__).with_name("record_version_1.json").read_text())
    curve = make_curve(bpy, [row[0] for row in stored["keys"]])
    for point, row in zip(curve.keyframe_points, stored["keys"], strict=True):
        for name, value in zip(KEY_FIELDS, row, strict=True):
            setattr(point, name, value)
    curve.id_data["ease_record"] = stored["record"]
    assert [(s.easing, s.mode, s.step) for s in api.inspect(curve).channels[0].segments] == [
        ("logistic(5)", "fit", 1),
        (None, None, None),
        ("bounce-out", "sample", 5),
    ]
    api.unbake(curve)
    for now, was in zip(snapshot(curve), snapshot(make_curve(bpy, POINTS)), strict=True):
        assert np.array(now[:3]) == pytest.approx(np.array(was[:3]), abs=1e-5)
        assert now[3:7] == was[3:7]


def test_the_record_is_small_beside_the_keys(bpy):
    rig, random = armature(bpy, [f"Bone{n}" for n in range(20)]), np.random.default_rng(0)
    for bone in rig.pose.bones:
        key(bone, "location", {24 * n: random.normal(size=3) for n in range(11)})
    api.bake(rig, "logistic(5)")
    size = len(json.dumps(rig.animation_data.action["ease_record"].to_dict()))
    assert size < 0.27 * 72 * sum(len(curve.keyframe_points) for curve in curves(rig))  # 72 a key
