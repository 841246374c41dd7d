"""The compiled hot loops: blocks, free space, support, scoring and the beam search."""
