"""Put each selection of a layered chart on the one layer where Vega-Lite honours it.

Altair lists a selection under every named layer of a panel, which Vega refuses as a duplicate
signal. And a merged legend answers clicks only if the first layer to draw it holds the selection.
"""

from collections.abc import Iterator
from typing import Any


def place_selections(spec: dict[str, Any]) -> None:
    """Rewrite, in place, the ``views`` of the specification's top-level selections."""
    panels = list(_panels(spec))
    for param in spec.get("params", ()):
        for number, layers in enumerate(panels):
            listed = [layer for layer in layers if layer.get("name") in param.get("views", ())]
            if not listed or len(layers) == 1:
                continue
            legends = [layer for layer in layers if _draws_legend_of(param, layer)]
            owner = (legends or listed)[0]
            owner.setdefault("name", f"pl_panel{number}_{layers.index(owner)}")
            names = {layer["name"] for layer in listed}
            others = [name for name in param["views"] if name not in names]
            param["views"] = [*others, owner["name"]]


def _panels(view: dict[str, Any]) -> Iterator[list[dict[str, Any]]]:
    """The marks that share each pair of axes."""
    if "mark" in view:
        yield [view]
    elif "layer" in view:
        yield [mark for layer in view["layer"] for panel in _panels(layer) for mark in panel]
    elif "spec" in view:
        yield from _panels(view["spec"])
    for key in ("vconcat", "hconcat", "concat"):
        for child in view.get(key, ()):
            yield from _panels(child)


def _draws_legend_of(param: dict[str, Any], layer: dict[str, Any]) -> bool:
    if param.get("bind") != "legend" or not isinstance(param["select"], dict):
        return False
    channels = (layer.get("encoding", {}).get(name, {}) for name in ("color", "fill", "stroke"))
    return any(channel.get("field") in param["select"].get("fields", ()) for channel in channels)
