"""Plots the frame error rate of the LTE turbo code, in error_rate.svg."""

import numpy as np
from matplotlib.figure import Figure  # type: ignore
from softbit import lte

K, FRAMES = 512, 500
EBN0_DB = [0.0, 0.4, 0.8, 1.2, 1.6]

rng = np.random.default_rng(1)
bits = rng.integers(0, 2, (FRAMES, K))
sent = 1 - 2.0 * lte.turbo_encode(bits)
noise = rng.normal(size=sent.shape)

figure = Figure(figsize=(6, 4), layout="constrained")
axes = figure.subplots()
for algorithm in "maxlog", "scaled", "logmap":
    rates = []
    for ebn0_db in EBN0_DB:
        variance = sent.shape[1] / K / (2 * 10 ** (ebn0_db / 10))
        llr = 2 / variance * (sent + np.sqrt(variance) * noise)
        decoded = lte.turbo_decode(llr, algorithm=algorithm, stop="agreement")
        rates.append(float((decoded.bits != bits).any(axis=1).mean()))
    print(algorithm, rates)
    assert rates[0] > 0.5 and rates[-1] < 0.05
    axes.semilogy(EBN0_DB, [rate or np.nan for rate in rates], "o-", label=algorithm)

axes.set(title=f"LTE turbo code, K = {K}", xlabel="Eb/N0 (dB)", ylabel="frame error rate")
axes.grid(which="both", alpha=0.3)
axes.legend()
figure.savefig("error_rate.svg")
