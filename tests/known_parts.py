"""Parts whose true adjusted total is known."""

import numpy as np

from support import monthly

N = 144
PATTERN = np.tile(10 * np.sin(np.arange(12) * np.pi / 6), N // 12)


def part(normal, shared=0.0, level=0.4, noise=0.5):
    """A series with a moving seasonal pattern, and its true adjusted version."""
    drift = 0.4 * normal((N, 12))
    seasonal = PATTERN + np.cumsum(drift - drift.mean(axis=1, keepdims=True), axis=0)[np.arange(N), np.arange(N) % 12]
    truth = 200 + np.cumsum(level * normal(N)) + noise * normal(N) + shared
    return monthly(truth + seasonal), truth


def offsetting(seed):
    normal = np.random.default_rng(seed).standard_normal
    traded = 3 * normal(N)
    (a, true_a), (b, true_b) = part(normal, traded), part(normal, -traded)
    return {"a": a, "b": b}, true_a + true_b


def alike(seed):
    normal = np.random.default_rng(seed).standard_normal
    (a, true_a), (b, true_b) = (part(normal, level=1.7, noise=1.5) for _ in range(2))
    return {"a": a, "b": b}, true_a + true_b


def growing_apart(seed):
    """Fixed seasonal patterns with different peaks, in parts that grow at different rates."""
    normal, parts, total = np.random.default_rng(seed).standard_normal, {}, 0
    for k, growth in enumerate([1.5, 0, 0.8, -0.5]):
        truth = 100 * np.exp(np.linspace(0, growth, N) + np.cumsum(0.005 * normal(N)) + 0.01 * normal(N))
        factors = 1 + 0.04 * np.roll(PATTERN, 3 * k) + (np.arange(N) % 12 == 3 * k)
        parts[str(k)], total = monthly(truth * factors / factors.mean()), total + truth
    return parts, total
