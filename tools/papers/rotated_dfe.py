"""Iterative decision feedback for rotated constellations in block fading."""

from .figures import Curve, Figure
from .run import Cell, Run

PAGE, RESULTS = "rotated-constellations.md", "results/rotated-constellations.md"
BLOCKS = (3, 6, 8)
FULL = "--equaliser exact --rotation full-diversity"
RECEIVERS = {
    "mmse": ("linear MMSE", "--equaliser mmse"),
    "dfe": ("decision feedback", ""),
    "unrotated": ("no rotation", "--rotation none"),
    "widely-linear": ("widely linear", "--equaliser widely-linear"),
    "exact": ("exact demapper", "--equaliser exact"),
    "full": ("exact, full diversity", FULL),
    "full-short": (
        "exact, full diversity, (3, 2) code",
        f"{FULL} --constraint-length 2 --carry-over --passes 6 --iterations 2",
    ),
}
PUBLISHED = ("mmse", "dfe", "unrotated")
OPTIONS = {
    "defaults": "",
    "unrotated": "--rotation none",
    "posterior": "--feedback posterior",
    "scaled": "--algorithm scaled",
    "length-2": "--constraint-length 2",
    "length-4": "--constraint-length 4",
    "pilots": "--pilots 4",
}
POINTS = {
    "b3-dfe": "6:2:22,22.75",
    "b3-exact": "6:2:20",
    "b3-full-short": "6:2:16,18.25",
    "b3-full": "6:2:18,19.25",
    "b3-mmse": "6:2:24",
    "b3-unrotated": "6:2:22,22.75",
    "b6-dfe": "0:2:12",
    "b6-mmse": "0:2:10,12.5",
    "b6-unrotated": "0:2:10,11.75",
    "b6-widely-linear": "0:2:8,10.5",
    "b8-dfe": "3:1.5:12,13",
    "b8-mmse": "3:1.5:13.5,14",
    "b8-unrotated": "3:1.5:13.5",
}
RATE = 1e-4

Curves = dict[tuple[int, str], Curve]


def bound(blocks: int) -> str:
    """Eight blocks have too many vectors for the outage of the real constellation."""
    return "outage" if blocks == 8 else "constellation_outage"


def decade(curve: Curve, key: str = "fer") -> Figure:
    """The dB in which a curve falls to RATE from ten times that: 10 over its diversity order."""
    return curve.reaches(RATE, key) - curve.reaches(10 * RATE, key)


def simulate(run: Run) -> Curves:
    curves = {}
    for blocks in BLOCKS:
        for receiver, (_, options) in RECEIVERS.items():
            name = f"b{blocks}-{receiver}"
            if name not in POINTS:
                continue
            surveyed = receiver in ("dfe", "unrotated") and bound(blocks) != "outage"
            command = f"rotated-dfe --blocks {blocks} {options} --snr {POINTS[name]}"
            command += " --constellation-outage" * surveyed
            errors = 300 if receiver in PUBLISHED else 100
            curves[blocks, receiver] = run.curve(name, command, errors)
    return curves


def claims(curves: Curves) -> list[tuple[str, str, Figure]]:
    rows = []
    for blocks, gap, over_linear in [(3, "2", "3"), (6, "under 2", ""), (8, "", "")]:
        linear, rotated, plain = (curves[blocks, receiver] for receiver in PUBLISHED)
        outage = bound(blocks)
        rows += [
            (f"{blocks} blocks: {claim}", published, figure)
            for claim, published, figure in [
                (
                    "distance from outage, dB",
                    gap,
                    rotated.reaches(RATE) - rotated.reaches(RATE, outage),
                ),
                ("gain over linear MMSE, dB", over_linear, rotated.gain_over(linear, RATE)),
                ("gain from the rotation, dB", "over 0", rotated.gain_over(plain, RATE)),
                ("diversity order", "", Figure(10) / decade(rotated)),
                ("that order over the outage's", "1.0", decade(rotated, outage) / decade(rotated)),
            ]
        ]
        if blocks == 3:
            distance = plain.reaches(RATE) - plain.reaches(RATE, outage)
            rows += [
                ("3 blocks, no rotation: distance from its outage, dB", "2", distance),
                ("3 blocks, no rotation: diversity order", "2", Figure(10) / decade(plain)),
                (
                    "3 blocks, linear MMSE: order over decision feedback's",
                    "under 1",
                    decade(rotated) / decade(linear),
                ),
            ]
    rows.append(
        (
            "8 blocks, linear MMSE: gain from the rotation, dB",
            "under 0",
            linear.gain_over(plain, RATE),
        )
    )
    return rows


def reproduce(run: Run) -> None:
    curves = simulate(run)

    def draw(name: str, title: str, blocks: int, receivers: tuple[str, ...]) -> None:
        drawn = {RECEIVERS[receiver][0]: curves[blocks, receiver] for receiver in receivers}
        run.plot(name, title, drawn, keep=lambda _, outage: outage > RATE / 10)

    for blocks in BLOCKS:
        draw(f"rotated-b{blocks}", f"{blocks} fading blocks", blocks, PUBLISHED)
    draw(
        "rotated",
        "Stronger receivers in 3 fading blocks",
        3,
        ("dfe", "exact", "full", "full-short"),
    )
    run.claims(PAGE, "claims", claims(curves))

    rows: list[list[Cell]] = [
        ["the outage bound", "", *(curves[b, "dfe"].reaches(RATE, bound(b)) for b in BLOCKS)]
    ]
    for receiver, (label, options) in RECEIVERS.items():
        reached: list[Cell] = [
            curves[b, receiver].reaches(RATE) if (b, receiver) in curves else "" for b in BLOCKS
        ]
        rows.append([label, options and f"`{options}`", *reached])
    run.table(RESULTS, "receivers", "receiver | options | 3 blocks | 6 blocks | 8 blocks", rows, 2)

    rows = [
        [f"`{option}`" if option else "the defaults"]
        + [
            run.curve(
                f"option-b{b}-{name}", f"rotated-dfe --blocks {b} {option} --snr {db}", 400
            ).at(db)
            for b, db in zip(BLOCKS, (14, 6, 9))
        ]
        for name, option in OPTIONS.items()
    ]
    run.table(
        RESULTS, "options", "option | 3 blocks, 14 dB | 6 blocks, 6 dB | 8 blocks, 9 dB", rows
    )
