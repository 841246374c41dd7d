"""The geometry: kernels, pricing, placement checks and stacking."""
