"""LTE's turbo code with joint source decoding, adaptive scaling and prioritised mapping."""

from .figures import Curve, Figure
from .run import Cell, Run

PAGE, RESULTS = "joint-source.md", "results/joint-source.md"
MODULATIONS = {"16qam": "16-QAM", "64qam": "64-QAM"}
SCHEMES = (1, 2, 3, 4)
KEYS = {"BER": "ber", "SER": "symbol_error_rate"}
POINTS = {
    "16qam-1-once": "-3:0.5:6.5",
    "16qam-1-scaled": "-3:1:1,1.9,2.1:0.1:2.5",
    "16qam-1": "-3:0.5:1.5,1.75,2,2.2,2.4:0.1:2.8,2.85",
    "16qam-2-once": "-3:0.5:5.5",
    "16qam-2": "-3:0.5:1.5,1.9,2.1:0.1:2.5,2.55",
    "16qam-3-once": "-3:0.5:5.5",
    "16qam-3": "-3:0.5:1,1.2,1.4:0.1:1.8,1.95",
    "16qam-4-once": "-3:0.5:5",
    "16qam-4": "-3:0.5:1,1.2:0.1:1.6,1.65",
    "64qam-1-once": "-3:0.5:9",
    "64qam-1": "-3:0.5:4,4.15,4.3,4.5:0.1:5",
    "64qam-2-once": "-3:0.5:7",
    "64qam-2": "-3:0.5:4,4.2:0.1:4.7",
    "64qam-3-once": "-3:0.5:8",
    "64qam-3": "-3:0.5:2.5,2.8,3.1,3.3:0.1:3.8,3.85",
    "64qam-4-once": "-3:0.5:6",
    "64qam-4": "-3:0.5:2.5,2.8,3.1,3.3:0.1:3.8",
}
# The paper averages its gains over the rates above 0.1, and over the rates below.
# A BER of 0.2 and an SER of 0.5 are the same part of a curve.
HIGH, LOW = {"ber": "0.2", "symbol_error_rate": "0.5"}, dict.fromkeys(KEYS.values(), "1e-3")
# A scheme, the one that it gains over, the rates, and the paper's gains in BER and in SER, which it
# gives to a tenth of a dB.
CLAIMS = {
    ("16qam", ""): [
        (4, 1, HIGH, "1.7", "1.5"),
        (2, 1, HIGH, "1.0", "0.6"),
        (4, 1, LOW, "0.6", "0.8"),
        (2, 1, LOW, "under 0", "under 0"),
    ],
    ("64qam", ""): [
        (4, 1, HIGH, "4.5", "4.5"),
        (4, 2, HIGH, "1.0", "1.5"),
        (4, 3, HIGH, "", "2.7"),
        (4, 1, LOW, "3.0", "2.0"),
        (2, 1, LOW, "2.0", "1.0"),
        (4, 3, LOW, "", "2.2"),
    ],
    ("16qam", "-once"): [
        (4, 1, HIGH, "1.5", "1.5"),
        (4, 2, HIGH, "0.8", "1.0"),
        (4, 1, LOW, "0.8", "1.0"),
    ],
    ("64qam", "-once"): [
        (4, 1, HIGH, "4.5", "4.5"),
        (4, 2, HIGH, "0.5", "1.0"),
        (4, 3, HIGH, "3.5", "3.5"),
        (4, 1, LOW, "4.5", "4.5"),
        (4, 2, LOW, "0.7", "1.0"),
        (4, 3, LOW, "3.5", "3.5"),
    ],
}


def link(modulation: str, scheme: int) -> str:
    return f"joint-source --modulation {modulation} --scheme {scheme}"


def error_rates(run: Run, modulation: str, once: str) -> list[tuple[str, str, Figure]]:
    """Draws the four schemes, with one iteration if `once`, and returns the claims about them."""
    curves: dict[int, Curve] = {}
    for scheme in SCHEMES:
        name = f"{modulation}-{scheme}{once}"
        command = f"{link(modulation, scheme)} --ebn0 {POINTS[name]}"
        curves[scheme] = (
            run.curve(name, f"{command} --iterations 1", 300)
            if once
            else run.curve(name, command, 100)
        )
    title = MODULATIONS[modulation] + (", one iteration" if once else "")
    drawn = {f"scheme {scheme}": curve for scheme, curve in curves.items()}
    for short, key in KEYS.items():
        run.plot(f"joint-source-{modulation}{once}-{short.lower()}", title, drawn, key)
    return [
        (
            f"{MODULATIONS[modulation]}: scheme {scheme} over {other}, {short} {rates[key]}",
            gain,
            curves[scheme].gain_over(curves[other], float(rates[key]), key),
        )
        for scheme, other, rates, *gains in CLAIMS[modulation, once]
        for (short, key), gain in zip(KEYS.items(), gains)
        if gain
    ]


def iterations(run: Run) -> None:
    claims = []
    for modulation, db, savings in [
        ("16qam", 8.5, {1: "7", 3: "-1.5"}),
        ("64qam", 10, {1: "9", 3: "8"}),
    ]:
        curves = {
            scheme: run.curve(
                f"{modulation}-{scheme}-iterations",
                f"{link(modulation, scheme)} --ebn0 4.5:0.5:12",
                frames=300,
            )
            for scheme in SCHEMES
        }
        drawn = {f"scheme {scheme}": curve for scheme, curve in curves.items()}
        run.plot(
            f"joint-source-{modulation}-iterations",
            MODULATIONS[modulation],
            drawn,
            "mean_iterations",
        )
        claims += [
            (
                f"{MODULATIONS[modulation]} at {db} dB: saving of scheme 4 over {other}",
                saving,
                curves[other].mean(db, "mean_iterations") - curves[4].mean(db, "mean_iterations"),
            )
            for other, saving in savings.items()
        ]
    run.claims(RESULTS, "iterations", claims)


def error_floor(run: Run) -> None:
    rows: list[list[Cell]] = []
    for scheme in (3, 4):
        curve = run.curve(f"16qam-{scheme}-floor", f"{link('16qam', scheme)} --ebn0 8", 100)
        rows.append([str(scheme), curve.at(8), curve.at(8, "ber")])
    run.table(RESULTS, "floor", "scheme | frame error rate | bit error rate", rows)


def reproduce(run: Run) -> None:
    for page, name, once in [(PAGE, "claims", ""), (RESULTS, "one-iteration", "-once")]:
        run.claims(page, name, [row for m in MODULATIONS for row in error_rates(run, m, once)])
    iterations(run)
    error_floor(run)

    name = "16qam-1-scaled"
    scaled = run.curve(name, f"{link('16qam', 1)} --algorithm scaled --ebn0 {POINTS[name]}", 100)
    steps = {
        "the scaling": scaled,
        "the scaling and the source code (scheme 3)": run.curves["16qam-3"],
    }
    run.table(
        RESULTS,
        "split",
        "scheme 1 with | gain, dB",
        (
            (step, curve.gain_over(run.curves["16qam-1"], float(LOW["ber"]), "ber"))
            for step, curve in steps.items()
        ),
    )
