"""What the measuring scripts share."""

import argparse
import json
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any, NoReturn

ROOT = Path(__file__).resolve().parents[1]
IN_A_BUILD = "tools/cli/softbit"


def fail(message: str) -> NoReturn:
    print(f"{sys.argv[0]}: {message}", file=sys.stderr)
    sys.exit(2)


def output_of(*command: object) -> str:
    words = [str(word) for word in command]
    try:
        return subprocess.run(words, capture_output=True, text=True, check=True).stdout
    except OSError as error:
        fail(f"{words[0]}: {error.strerror}")
    except subprocess.CalledProcessError as error:
        fail(f"{shlex.join(words)} exited with {error.returncode}: {error.stderr.strip()}")


def json_of(*command: object) -> Any:
    try:
        return json.loads(output_of(*command))
    except json.JSONDecodeError:
        fail(f"{command[0]}: found other output, expected one JSON object")


def program(name: str) -> Path:
    """A softbit program, given as itself or as the folder that it was built in."""
    path = Path(name).resolve()
    path = path / IN_A_BUILD if path.is_dir() else path
    if not path.is_file():
        raise argparse.ArgumentTypeError(f"{path} does not exist")
    return path


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"found {text}, expected 1 or more")
    return int(text)


def add_program_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--softbit",
        type=program,
        default=str(ROOT / "build"),
        help="the program, or its build folder (default: build)",
    )


def cpu_seconds(command: list[object], runs: int, folder: Path) -> float:
    """A whole command's mean CPU time, the system's share included, by hyperfine."""
    report = folder / "hyperfine.json"
    options = ["--shell=none", "--warmup=1", f"--runs={runs}", f"--export-json={report}"]
    output_of("hyperfine", *options, shlex.join(map(str, command)))
    (result,) = json.loads(report.read_text())["results"]
    return float(result["user"] + result["system"])
