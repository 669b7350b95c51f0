"""A theorem's part of a certificate: its count, and each order that it states."""

from kernelipm.certificate.writing import Certificate, Json, unchecked
from kernelipm.kernel import Kernel
from kernelipm.proof import checker_kernel
from kernelipm.theory import Theorem
from kernelipm.verify import text_of


def theorem_entry(theorem: Theorem, kernel: Kernel, certificate: Certificate) -> Json:
    if (checked := theorem.checked) is None:
        return unchecked(f"it is {theorem.verdict}")
    if (method := checked.method).kernel is not checker_kernel(kernel):
        return unchecked("it is about another kernel, or other values")
    orders = {order.verdict.claim: order for order in theorem.orders.values()}  # the best may be the only one
    return {
        "problem": method.problem,
        "shortest": method.shortest,
        "longest": method.longest,
        "inner": text_of(checked.inner),
        "requires": list(map(text_of, checked.requires)),
        **certificate.evidence(checked.count),
        "updates": [
            {
                "update": order.update,
                "order": text_of(order.order),
                "given": list(order.given),
                "fixed": list(order.fixed),
                **certificate.evidence(order.verdict),
            }
            for order in orders.values()
        ],
    }
