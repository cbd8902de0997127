"""Drawing easings as SVG."""

from .layout import overlay, tiles
from .traces import trace

__all__ = ["overlay", "tiles", "trace"]
