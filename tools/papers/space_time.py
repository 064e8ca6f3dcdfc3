"""Log-APP against scaled Max-Log-APP in the doubly iterative space-time receiver."""

from .figures import Curve
from .run import Cell, Run

PAGE, RESULTS = "space-time.md", "results/space-time.md"
BLOCKS, CANCELLATIONS = (1, 5, 26), (0, 1, 4)
DECODERS = {"logmap": "Log-APP", "scaled": "scaled"}
POINTS = {
    "f1-k0-logmap": "4:0.25:6.25",
    "f1-k0-scaled": "4:0.25:6.25",
    "f1-k1-logmap": "3.25:0.25:5.25",
    "f1-k1-scaled": "3.25:0.25:5.25,5.35",
    "f1-k4-logmap": "2.75:0.25:4,4.1",
    "f1-k4-scaled": "2.75:0.25:4.25,4.3,4.5",
    "f5-k0-logmap": "4:0.25:6,6.3",
    "f5-k0-scaled": "4:0.25:6.25",
    "f5-k1-logmap": "3.25:0.25:5,5.2",
    "f5-k1-scaled": "3.25:0.25:5,5.15",
    "f5-k4-logmap": "2.75:0.25:3.75",
    "f5-k4-scaled": "2.75:0.25:3.75,3.9",
    "f26-k0-logmap": "4:0.25:6.25",
    "f26-k0-scaled": "4:0.25:6.25",
    "f26-k1-logmap": "3.25:0.25:5",
    "f26-k1-scaled": "3.25:0.25:4.75,5.05",
    "f26-k4-logmap": "2.75:0.25:3.5,3.6",
    "f26-k4-scaled": "2.75:0.25:3.5,3.8",
    "16qam-k0": "12:0.25:12.75",
    "16qam-k4": "9.25:0.25:10",
    "spread-f1-k0-scaled": "4:0.5:7,7.25",
    "spread-f5-k0-scaled": "4:0.5:7",
    "spread-f26-k1-scaled": "3.5:0.25:4.75",
    "spread-f1-k1-logmap": "3.5:0.25:5,5.15",
    "spread-f1-k1-scaled": "3.5:0.25:5.25,5.4",
    "spread-f1-k4-logmap": "3:0.25:4.5",
    "spread-f1-k4-scaled": "3:0.25:4.75",
}
# For each k, the frame and bit error rates at which the paper reads its gains, and those gains for
# each F. For k = 4 it names no rate, and gives the best gain of all.
CLAIMS = {
    0: [("fer", "1e-2", ("0.2", "0.45", "0.45")), ("ber", "1e-4", ("0.3", "0.4", "0.4"))],
    1: [("fer", "1e-3", ("0.2", "0.3", "0.35")), ("ber", "1e-5", ("0.2", "0.4", "0.4"))],
    4: [("fer", "1e-2", ("0.15",) * 3), ("ber", "1e-4", ("0.2",) * 3)],
}
S_RANDOM = [(1, 0, "scaled"), (5, 0, "scaled"), (1, 1, "scaled"), (26, 1, "scaled")]
S_RANDOM += [(1, 4, "scaled"), (1, 1, "logmap"), (1, 4, "logmap")]


def link(blocks: int, k: int, decoder: str) -> str:
    receiver = f"--cancellations {k} --algorithm {decoder} --stop crc24a"
    return f"space-time --fading-blocks {blocks} {receiver}"


def published_link(run: Run) -> None:
    curves: dict[tuple[int, int, str], Curve] = {}
    for blocks in BLOCKS:
        for k in CANCELLATIONS:
            for decoder in DECODERS:
                name = f"f{blocks}-k{k}-{decoder}"
                command = f"{link(blocks, k, decoder)} --ebn0 {POINTS[name]}"
                curves[blocks, k, decoder] = run.curve(name, command, 400)
        drawn = {
            f"k = {k}, {DECODERS[d]}": curve for (f, k, d), curve in curves.items() if f == blocks
        }
        for key in ("fer", "ber"):
            run.plot(f"space-time-f{blocks}-{key}", f"Space-time code, F = {blocks}", drawn, key)
    run.claims(
        PAGE,
        "claims",
        (
            (
                f"F = {blocks}, k = {k}, {key.upper()} {rate}",
                gain,
                curves[blocks, k, "logmap"].gain_over(
                    curves[blocks, k, "scaled"], float(rate), key
                ),
            )
            for k, claims in CLAIMS.items()
            for key, rate, gains in claims
            for blocks, gain in zip(BLOCKS, gains)
        ),
    )


def s_random_interleaver(run: Run) -> None:
    curves = {}
    for blocks, k, decoder in S_RANDOM:
        name = f"spread-f{blocks}-k{k}-{decoder}"
        command = f"{link(blocks, k, decoder)} --spread 25 --ebn0 {POINTS[name]}"
        curves[blocks, k, decoder] = run.curve(name, command, 100)
    drawn = {f"F = {f}, k = {k}, {DECODERS[d]}": curve for (f, k, d), curve in curves.items()}
    run.plot("space-time", "Space-time code, S-random interleaver", drawn)
    rows: list[list[Cell]] = []
    for (blocks, k, decoder), curve in sorted(curves.items()):
        scaled = curves[blocks, k, "scaled"]
        gain: Cell = "" if curve is scaled else curve.gain_over(scaled, 1e-4)
        rows.append([str(blocks), str(k), DECODERS[decoder], curve.reaches(1e-4), gain])
    run.table(PAGE, "s-random", "F | k | decoder | Eb/N0 at FER 1e-4, dB | gain, dB", rows, 3)


def receiver_options(run: Run) -> None:
    cancellers = ("fixed-filter", "sample-variance", "new-filter")
    options = {name: f"--canceller {name}" for name in cancellers}
    options["estimation-error"] = "--estimation-error 0.01"
    rows: list[list[Cell]] = []
    for name, option in options.items():
        curve = run.curve(name, f"{link(1, 4, 'scaled')} {option} --ebn0 3.5,4", 200)
        rows.append([f"`{option}`", curve.at(3.5), curve.at(4)])
    run.table(RESULTS, "cancellers", "option | at 3.5 dB | at 4 dB", rows)

    rows = []
    for k in (0, 4):
        name = f"16qam-k{k}"
        curve = run.curve(
            name, f"{link(1, k, 'scaled')} --modulation 16qam --ebn0 {POINTS[name]}", 200
        )
        rows.append([str(k), curve.reaches(1e-2)])
    run.table(RESULTS, "16qam", "k | Eb/N0 at FER 1e-2, dB", rows)


def reproduce(run: Run) -> None:
    published_link(run)
    s_random_interleaver(run)
    receiver_options(run)
