import gzip

import pytest

from ease_addon.cli import blendfile

pytestmark = pytest.mark.once


@pytest.mark.parametrize(
    ("start", "compressed", "version"),
    [
        (b"BLENDER-v402REND", False, (4, 2)),
        (b"BLENDER_V279REND", False, (2, 79)),
        (b"BLENDER17-01v0503REND", False, (5, 3)),
        (gzip.compress(b"BLENDER-v293REND", mtime=0), True, (2, 93)),
    ],
)
def test_headers_of_every_age_are_read(tmp_path, start, compressed, version):
    (tmp_path / "a").write_bytes(start)
    assert blendfile.read_header(tmp_path / "a") == blendfile.Header(compressed, version)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "does not exist"),
        (b"", "is empty"),
        (b"\x89PNG\r\n", "is not a .blend file"),
        (b"version https://git-lfs.github.com/spec/v1", "Git LFS pointer"),
        (gzip.compress(b"BLENDER-v293REND", mtime=0)[:14], "is truncated"),
    ],
)
def test_what_is_no_blend_file_gets_one_line_that_says_so(ease, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "a.blend").write_bytes(content)
    assert cause in ease("inspect", tmp_path / "a.blend").refusal()
