"""Predictive iterative decoding of turbo codes in coloured noise."""

from .figures import Curve
from .run import Run

PAGE = "coloured-noise.md"
# The name in the manual, --noise, and the paper's gain.
NOISES = {
    "ar0.9": ("AR 0.9", "ar:0.9", "11"),
    "ar0.6": ("AR 0.6", "ar:0.6", "5"),
    "real": ("real FIR", "fir:1,2,3,4,5,6", "6"),
    "complex": ("complex FIR", "fir:" + ",".join(f"{n + 1}+{12 - n}j" for n in range(12)), "10"),
}
POINTS = {
    "ar0.6-p0": "-3.25:0.25:-2,-1.9",
    "ar0.6-p1": "-6.25:0.25:-5.25,-4.95",
    "ar0.9-p0": "-3:0.25:-1.25,-0.95",
    "ar0.9-p1": "-12.75:0.25:-11.5,-11.45",
    "complex-p0": "-3:0.25:-1.25",
    "complex-p1": "-12.25:0.25:-10.75",
    "complex-p2": "-12.25:0.25:-10.75",
    "real-p0": "-3.25:0.25:-1.75",
    "real-p1": "-9.25:0.25:-8,-7.85",
    "real-p2": "-9.25:0.25:-8,-7.8",
}
RATE = 1e-3


def link(noise: str, order: int) -> str:
    decoder = f"--order {order} --algorithm logmap --stop agreement"
    return f"coloured-noise --noise {NOISES[noise][1]} {decoder}"


def reproduce(run: Run) -> None:
    curves: dict[tuple[str, int], Curve] = {}
    for noise in NOISES:
        for order in range(2 if noise.startswith("ar") else 3):
            name = f"{noise}-p{order}"
            curves[noise, order] = run.curve(
                name, f"{link(noise, order)} --snr {POINTS[name]}", 300
            )

    drawn = {
        f"{NOISES[n][0]}, P = {p}": curve for (n, p), curve in curves.items() if n.startswith("ar")
    }
    run.plot("coloured-noise", "Autoregressive noise", drawn, "ber")
    for noise in ("real", "complex"):
        drawn = {f"P = {p}": curve for (n, p), curve in curves.items() if n == noise}
        run.plot(f"coloured-noise-{noise}", f"{noise.capitalize()} FIR noise", drawn, "ber")

    claims = [(noise, 1, gain) for noise, (_, _, gain) in NOISES.items()]
    claims += [("real", 2, "over 0"), ("complex", 2, "0.0")]
    run.claims(
        PAGE,
        "claims",
        (
            (
                f"{NOISES[noise][0]}: P = {order} over P = {order - 1}",
                gain,
                curves[noise, order].gain_over(curves[noise, order - 1], RATE, "ber"),
            )
            for noise, order, gain in claims
        ),
    )
