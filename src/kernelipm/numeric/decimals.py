"""Short decimals, as exact numbers and as text."""

import math

from flint import arb, fmpq, fmpz

from kernelipm.verify import Term, constant

_MAX_DECADES = 1200  # of a number that is written out


def exactly(x: float) -> Term:
    return constant(fmpq(*float(x).as_integer_ratio()))


def decimal(x: float, digits: int) -> fmpq:
    mantissa, _, exponent = f"{x:.{digits - 1}e}".partition("e")
    return int(mantissa.replace(".", "")) * fmpq(10) ** (int(exponent) - digits + 1)


def rounded(x: arb | fmpq, room: arb) -> Term | None:
    """A short decimal within `room` of x, unless that is out of reach."""
    decades = float(room.log()) / math.log(10)
    if not (room > 0 and abs(decades) < _MAX_DECADES):
        return None
    if isinstance(x, arb):
        if not (x.rad() < room / 4 and abs(x) < arb(10) ** _MAX_DECADES):
            return None
        x = x.mid().fmpq() if abs(x.mid()) > room / 4 else fmpq(0)
    unit = fmpq(10) ** math.ceil(decades)
    coarse, fine = ((x / step + fmpq(1, 2)).floor() * step for step in (unit, unit / 10))
    return constant(coarse if abs(arb(coarse - x)) < room else fine)


def exact_text(x: fmpq) -> str:
    """As a decimal if it is one, however long."""
    places = x.q.bit_length()
    scaled = x * fmpz(10) ** places
    if scaled.q != 1 or x == 0:
        return str(x)
    digits = str(abs(scaled.p))
    return _written(x < 0, digits, len(digits) - 1 - places)


def rough_text(x: arb, digits: int) -> str:
    if x.contains(0):
        return "0" if x.is_finite() else "nan"
    figures, _, exponent = x.mid_rad_10exp(digits)
    kept = str(abs(figures))
    shortened = str((abs(figures) * 2 // fmpz(10) ** max(len(kept) - digits, 0) + 1) // 2)
    carry = len(shortened) - min(len(kept), digits)
    return _written(x < 0, shortened, int(exponent) + len(kept) - 1 + carry)


def _written(is_negative: bool, digits: str, exponent: int) -> str:
    """d.ddd·10^exponent."""
    digits, sign = digits.rstrip("0"), "-" if is_negative else ""
    if not -5 < exponent < 7:
        return f"{sign}{digits[0]}.{digits[1:]}".rstrip(".") + f"e{exponent}"
    digits, whole = "0" * -exponent + digits, max(exponent, 0) + 1
    return f"{sign}{digits[:whole].ljust(whole, '0')}.{digits[whole:]}".rstrip(".")
