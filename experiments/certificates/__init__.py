"""What the kernels' certificates hold."""
