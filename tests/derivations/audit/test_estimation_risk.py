import numpy as np
import pytest
from scipy import stats

from wearproof import generated
from wearproof.derivations.audit.estimation_risk import Record
from wearproof.generated import estimation, first_passage, wiener  # noqa: F401


def value(id, *arguments):
    module, name = id.split(".")
    return float(getattr(getattr(generated, module), name)(*arguments))


@pytest.mark.parametrize("count", [5, 60])
def test_the_mean_risk_of_students_life_agrees_with_simulated_records(count):
    b, a, limit, step = 0.09, 0.015, 7.93, 60 / count
    rises = np.random.default_rng(1).normal(b * step, np.sqrt(a * step), (100_000, count))
    drift, margin = rises.mean(axis=1) / step, stats.t.ppf(0.99, count - 1) ** 2
    spread = margin * rises.var(axis=1, ddof=1) / step
    linear = 2 * drift * limit + spread
    life = 2 * limit**2 / (linear + np.sqrt(linear**2 - 4 * (drift**2 - spread / 60) * limit**2))
    record = Record(value, b, a, limit, count, 60)
    for law, risks in {
        "wiener": stats.norm.sf(limit, b * life, np.sqrt(a * life)),
        "first_passage": stats.invgauss.cdf(life, a / (b * limit), scale=limit**2 / a),
    }.items():
        error = risks.std() / len(risks) ** 0.5
        assert record.student_risk(0.99, law) == pytest.approx(risks.mean(), abs=4 * error)
    assert record.plug_in_risk(0.99) > 5 * record.student_risk(0.99)
