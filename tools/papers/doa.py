"""Code-aided direction finding for turbo-coded square QAM."""

from .figures import Curve, Figure, largest
from .run import Cell, Run

PAGE, RESULTS = "direction-finding.md", "results/direction-finding.md"
# By modulation and the inverse of the code rate: the lowest SNR of eleven, a dB apart.
LINKS = {("16qam", 2): -4, ("16qam", 3): -6, ("64qam", 2): 0, ("64qam", 3): -3}
FRAMES = 10_000


def title(modulation: str, rate: int) -> str:
    return f"{modulation[:2]}-QAM, rate 1/{rate}"


def link(modulation: str, rate: int, estimator: str) -> str:
    return (
        f"doa --modulation {modulation} --rate 1/{rate} --estimator {estimator} --algorithm logmap"
    )


def ratio(curve: Curve, other: Curve, db: float, key: str = "mse") -> Figure:
    return curve.at(db, "mse") / other.at(db, key)


def with_bounds_of(coded: Curve, blind: Curve) -> Curve:
    """The blind curve with the bounds that hold for both, which a plot then draws once."""
    points = [
        {**own, "crlb": None, "crlb_nda": other["crlb_nda"], "crlb_da": other["crlb_da"]}
        for own, other in zip(blind.points, coded.points)
    ]
    return Curve({**blind.results, "points": points})


def errors_and_bounds(run: Run) -> None:
    claims, aided = [], {}
    for (modulation, rate), lowest in LINKS.items():
        name, points = title(modulation, rate), range(lowest, lowest + 11)
        coded, blind = (
            run.curve(
                f"{modulation}-{rate}-{estimator}",
                f"{link(modulation, rate, estimator)} --snr {lowest}:1:{points[-1]}",
                frames=FRAMES,
            )
            for estimator in ("ca", "nda")
        )
        aided[modulation, rate] = coded
        drawn = {"code-aided": coded, "non-data-aided": with_bounds_of(coded, blind)}
        run.plot(f"doa-{modulation}-{rate}", name, drawn, "mse")
        claims += [
            (
                f"{name}: over the non-data-aided error, at worst",
                "under 1",
                largest([ratio(coded, blind, db) for db in points]),
            ),
            (
                f"{name}: over the code-aided bound, at worst",
                "1.0",
                largest([ratio(coded, coded, db, "crlb") for db in points]),
            ),
            (
                f"{name}: over the data-aided bound, at {points[-4]} dB",
                "1.0",
                ratio(coded, coded, points[-4], "crlb_da"),
            ),
        ]
    claims += [
        (
            f"{title(modulation, 3)}: over the error at rate 1/2, at {db} dB",
            "under 1",
            ratio(aided[modulation, 3], aided[modulation, 2], db),
        )
        for modulation, db in [("16qam", -2), ("64qam", 2)]
    ]
    claims.append(
        (
            f"{title('64qam', 2)}: over the error on 16-QAM, at 2 dB",
            "over 1",
            ratio(aided["64qam", 2], aided["16qam", 2], 2),
        )
    )
    run.claims(PAGE, "claims", claims)


def worth_of_the_phase(run: Run) -> None:
    rows: list[list[Cell]] = []
    for name, phase, option in [
        ("", "known at the first antenna", ""),
        ("centre", "known in mid-array", "--reference centre"),
        ("estimated", "estimated, with the gain and the noise", "--channel estimated"),
    ]:
        blind, coded = (
            run.curve(
                f"{name}-{estimator}",
                f"{link('16qam', 2, estimator)} {option} --snr 2",
                frames=FRAMES,
            )
            if option
            else run.curves[f"16qam-2-{estimator}"]
            for estimator in ("nda", "ca")
        )
        rows.append(
            [
                phase,
                option and f"`{option}`",
                blind.at(2, "mse"),
                coded.at(2, "mse"),
                ratio(blind, coded, 2).decibels(),
            ]
        )
    run.table(RESULTS, "phase", "the phase is | option | `nda` | `ca` | gain, dB", rows, 2)


def reproduce(run: Run) -> None:
    errors_and_bounds(run)
    worth_of_the_phase(run)
