"""The real risk of a life that was computed from estimates, averaged over their law."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special


@dataclass(frozen=True)
class Record:
    """One part with these true coefficients is read at equal steps, and they are estimated."""

    value: Callable[..., float]  # of a derived result, by its id
    drift: float
    diffusion: float
    limit: float
    increments: float
    duration: float

    def plug_in_risk(self, reliability: float, law: str = "wiener") -> float:
        """Of the papers' life at the estimates, judged by this law."""
        return self._mean(
            law, lambda b, a: self.value("wiener.life", reliability, b, a, self.limit)
        )

    def student_risk(self, reliability: float, law: str = "wiener") -> float:
        """Of the life that allows for their error by Student's law."""
        quantile = float(special.stdtrit(self.increments - 1, reliability))

        def life(drift: float, diffusion: float) -> float:
            unbiased = self.value("estimation.unbiased_diffusion", diffusion, self.increments)
            variance = self.value("estimation.drift_variance", unbiased, self.duration)
            known = drift, unbiased, variance, self.limit
            return self.value("estimation.predictive_life", quantile, *known)

        return self._mean(law, life)

    def _mean(self, law: str, life: Callable[[float, float], float]) -> float:
        """The estimated drift is normal. Independently of it, n·a*/a is χ² with n − 1 degrees of
        freedom; the sum runs over its square root, in which the risk is smooth.
        """
        count, truth = self.increments, (self.drift, self.diffusion, self.limit)
        scores, score_weights = np.polynomial.hermite_e.hermegauss(12)
        nodes, node_weights = np.polynomial.legendre.leggauss(24)
        roots = (nodes + 1) * (math.sqrt(count) + 5) / 2
        root_weights = node_weights * roots ** (count - 2) * np.exp(-(roots**2) / 2)

        def real_risk(score: float, chi: float) -> float:
            drift = self.drift + score * math.sqrt(self.diffusion / self.duration)
            if drift <= 0:
                return 1.0  # such a record shows no wear, so the part is left in service
            time = life(drift, self.diffusion * chi**2 / count)
            return self.value(f"{law}.unreliability", time, *truth)

        risks = [[real_risk(score, chi) for chi in roots] for score in scores]
        return float(np.average(risks, weights=np.outer(score_weights, root_weights)))
