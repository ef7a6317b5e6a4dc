"""The p-value of one regression coefficient. Importing scipy would take longer than a whole fit."""

from __future__ import annotations

import math


def p_value(statistic: float, freedom: float) -> float:
    """The chance that F with 1 and ``freedom`` degrees of freedom exceeds ``statistic``."""
    if statistic <= 0:
        return 1.0
    a, b = freedom / 2, 0.5
    x, rest = freedom / (freedom + statistic), statistic / (freedom + statistic)
    if not x > 0:
        return 0.0
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    front = math.exp(a * math.log(x) + b * math.log(rest) - log_beta)
    if x < (a + 1) / (a + b + 2):
        return front / a / _fraction(a, b, x)
    return 1 - front / b / _fraction(b, a, rest)


def _fraction(a: float, b: float, x: float) -> float:
    """The continued fraction of the incomplete beta function, by Lentz's method."""
    value, upper, lower = 1.0, 1.0, 0.0
    for term in range(1, 20_000):
        m = term // 2
        rising = -(a + m) * (a + b + m) if term % 2 else m * (b - m)
        numerator = rising * x / ((a + term - 1) * (a + term))
        lower = 1 / ((1 + numerator * lower) or 1e-300)
        upper = (1 + numerator / upper) or 1e-300
        value *= upper * lower
        if abs(upper * lower - 1) < 1e-13:
            break
    return value
