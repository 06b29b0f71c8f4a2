"""One chart as a web page that needs no network and no other file."""

import re

import vl_convert

from pumplib.figures._markup import html_text, script_json
from pumplib.figures._spec import Spec

# The still picture stays until Vega has drawn the chart, so the page works without JavaScript.
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{alt}</title>
<link rel="icon" href="data:,">
<style>body {{ margin: 1rem; background: white }} svg {{ max-width: 100%; height: auto }}</style>
</head>
<body>
<main role="img" aria-label="{alt}"><div id="still">{still}</div><div id="chart"></div></main>
<script type="application/json" id="spec">{spec}</script>
<script>(() => {{"use strict";
{vega}
}})();</script>
<script>
const spec = JSON.parse(document.getElementById("spec").textContent);
vegaEmbed("#chart", spec, {{actions: false, renderer: "svg"}})
  .then(() => document.getElementById("still").remove());
</script>
</body>
</html>
"""


def standalone_page(spec: Spec, alt: str, still: str) -> str:
    """The page's HTML, with Vega inside it."""
    # vl-convert's type stub omits the default of `snippet`.
    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]
    vega = re.sub(r"<(?=/script|!--)", r"\\x3c", bundle, flags=re.IGNORECASE)
    return _PAGE.format(alt=html_text(alt), still=still, spec=script_json(spec), vega=vega)
