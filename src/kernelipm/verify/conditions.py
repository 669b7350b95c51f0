"""The conditions on a kernel. One is met if each of its lines is defined and true throughout."""

CONDITIONS = {
    "defined": ("0*formula(t) = 0 for t > 0",),  # the formula of ψ or of ψ′, as it was typed
    "normalized": ("psi(1) = 0", "psi'(1) = 0"),
    "barrier": ("limit(psi(t), t, 0) = oo", "limit(psi(t), t, oo) = oo"),
    "convex": ("psi''(t) > 0 for t > 0",),
    "superconvex": ("psi''(t) > 1 for t > 0",),
    "e_convex": ("t*psi''(t) + psi'(t) > 0 for t > 0",),
    "sqrt_convex": ("t*psi''(t) - psi'(t) > 0 for t > 0",),
    "decreasing_curvature": ("psi'''(t) < 0 for t > 0",),
    "curvature_ratio": ("2*psi''(t)^2 - psi'(t)*psi'''(t) > 0 for 0 < t < 1",),
    "beta_growth": ("psi''(t)*psi'(β*t) - β*psi'(t)*psi''(β*t) > 0 for t > 1, β > 1",),
    "unit_curvature": ("psi''(t) >= 1 for t > 0",),
    "slope_below_t": ("psi'(t) <= t for t > 0",),
}

# A kernel that meets these is eligible, in the sense of Bai, El Ghami and Roos.
ELIGIBLE = (
    *("normalized", "barrier", "convex", "e_convex"),
    *("decreasing_curvature", "curvature_ratio", "beta_growth"),
)
