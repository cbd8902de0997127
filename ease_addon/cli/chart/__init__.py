"""Drawing easings as SVG."""
