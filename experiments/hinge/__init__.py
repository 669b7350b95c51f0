"""The hinge kernel beside the five papers' kernels, and its runs against its bounds."""
