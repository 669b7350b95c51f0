import numpy as np
import pytest
from scipy import stats

from experiments.league.correlation import correlation_interval, rank_correlation
from experiments.league.findings import bound_against_iterations
from kernelipm.league import Run


def named(values):
    return {f"k{place:02}": float(value) for place, value in enumerate(values)}


def test_correlation_and_interval_agree_with_scipy():
    rng = np.random.default_rng(3)
    x = rng.integers(10, size=30)
    y = x + rng.integers(12, size=30)
    assert rank_correlation(named(x), named(y)) == pytest.approx(stats.spearmanr(x, y).statistic, abs=1e-4)
    peer = stats.bootstrap(
        (x, y),
        lambda a, b: stats.spearmanr(a, b).statistic,
        paired=True,
        method="percentile",
        n_resamples=800,
        random_state=np.random.default_rng(1),
    )
    assert correlation_interval(named(x), named(y), 1) == pytest.approx(peer.confidence_interval, abs=0.05)


@pytest.mark.parametrize(
    ("counts", "answer"),
    [
        (range(10, 22), "yes"),
        (range(22, 10, -1), "the reverse"),
        ([10, 12, 14, 16, 18, 20, 21, 19, 17, 15, 13, 11], "no evidence"),
        ([10] * 12, "unknown"),
        ([10, 11], "unknown"),
    ],
)
def test_the_answer_follows_the_data(counts, answer):
    runs = [
        Run(name, "p", "lp", 1, "damped", 0.5, 99, "optimal", int(k)) for name, k in named(counts).items()
    ]
    assert bound_against_iterations(named(range(1, 13)), runs, 1)["answer"] == answer
