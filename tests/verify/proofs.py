"""What the tests of several parts ask of a certificate."""

from sparselp.core.result import Point
from sparselp.core.tolerances import VANISHING
from sparselp.verify.certificates import improves_forever
from sparselp.verify.check import check


def proves_unbounded(lp, x, ray, vanishing=VANISHING):
    return check(lp, "optimal", Point(x)).feasible and improves_forever(lp, ray, vanishing)
