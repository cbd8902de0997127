"""Draw docs/images/follow-through.svg from what Blender plays."""

import environment


def main() -> None:
    environment.enter()
    import bpy
    import numpy as np

    from ease_addon import api, channels
    from ease_addon.cli.chart.graphs import Graph
    from ease_addon.cli.chart.page import overlay

    x, traces = np.linspace(0, 1, 481), []
    for frames in (8, 16):
        thing = bpy.data.objects.new("Thing", None)
        api.animate(thing, "location", {0: 0, 16 - frames: 0, 16: 1, 48: 1}, "linear", index=0)
        api.bake(thing, "spring(0.6)", frames=(16, 48), join="start")
        (curve,) = channels.curves_of(thing)
        y = np.array([curve.evaluate(48 * at) for at in x])
        slope, label = np.gradient(y, x), f"Arrives in {frames} frames"
        value, speed = (list(zip(x.tolist(), each.tolist(), strict=True)) for each in (y, slope))
        keys = [(key.co.x / 48, key.co.y) for key in curve.keyframe_points]
        traces.append(Graph(label, value, speed, keys, (slope.min(), slope.max())))
    path = environment.ROOT / "docs" / "images" / "follow-through.svg"
    path.write_text(overlay(traces), encoding="utf-8")


if __name__ == "__main__":
    main()
