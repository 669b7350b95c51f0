"""The search for a proof by the rule `algebra`: polynomials in atoms, whose signs show on boxes.

Read it in this order: atoms, bernstein, dominance, bisection, tower, charts.
"""
