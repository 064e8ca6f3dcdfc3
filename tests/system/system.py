"""What the tests of whole builds share. tools/test runs them, after making those builds."""

import os
import shlex
import subprocess
from pathlib import Path

from harness import ROOT, CliTest

BUILDS = Path(os.environ.get("SOFTBIT_BUILDS", ROOT / "build-test"))
PROGRAMS = ROOT / "tests/system/programs"
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]


class SystemTest(CliTest):
    def succeeds(self, *command, stdin="", env=None):
        """Runs any program in the test's directory, and returns its standard output."""
        command = [str(word) for word in command]
        done = subprocess.run(
            command,
            input=stdin,
            cwd=self.dir,
            env={**os.environ, **(env or {})},
            capture_output=True,
            text=True,
            timeout=1200,
            check=False,
        )
        self.assertEqual(done.returncode, 0, f"{shlex.join(command)}\n{done.stdout}{done.stderr}")
        return done.stdout
