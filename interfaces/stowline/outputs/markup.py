"""Builds HTML and SVG as trees, so that users' text can only ever be text."""

from xml.etree.ElementTree import Element

from stowline.outputs.wording import legible


def element(tag: str, *children: Element | str | None, **attributes: str | float | None) -> Element:
    """An element. Write `class_` and `text_anchor` for `class` and `text-anchor`; None is left out."""
    node = Element(tag)
    for name, value in attributes.items():
        if value is not None:
            node.set(name.rstrip("_").replace("_", "-"), legible(value) if isinstance(value, str) else f"{value:.7g}")
    for child in children:
        if isinstance(child, Element):
            node.append(child)
        elif child and len(node):
            node[-1].tail = (node[-1].tail or "") + legible(child)
        elif child:
            node.text = (node.text or "") + legible(child)
    return node
