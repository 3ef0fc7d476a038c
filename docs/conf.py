"""Sphinx settings."""

import re

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml

project = "skbreak"
copyright = "2026, the skbreak developers"
extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx_gallery.gen_gallery"]
exclude_patterns = ["_build"]
html_theme = "furo"
html_math_renderer = "mathml"
default_role = "literal"
smartquotes = False  # options such as "auto" are meant to be copied
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_typehints = "none"
numpydoc_show_class_members = False
sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py$",
    "within_subsection_order": "FileNameSortKey",
    "capture_repr": (),
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": 3600,
}


def write_mathml(writer, node):
    """Write a formula as MathML, which a browser shows with no script from the network."""
    is_block = isinstance(node, nodes.math_block)
    spaced = re.sub(r"\\ln ", r"\\,\\ln\\,", node.astext())  # MathML sets "2 ln T" with no gaps
    formula = tex2mathml(spaced, as_block=is_block)
    writer.body.append(f'<p class="math-wrapper">{formula}</p>' if is_block else formula)
    raise nodes.SkipNode


def keep_attribute_texts(app, what, name, obj, options, lines):
    """Escape fitted attributes, or numpydoc shows only the first line of a property's own text."""
    lines[:] = [re.sub(r"^(\w+)_ : ", r"\1\\_ : ", line) for line in lines]


def setup(app):
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
    app.connect("autodoc-process-docstring", keep_attribute_texts, priority=400)
