"""The Python package, as pip installs it. tools/test then runs tests/python on that installation.

Both builds take the objects of the gcc stage from ccache: they have its options and its depth.
"""

import os
import shutil
import subprocess

from harness import ROOT
from system import BUILDS, SystemTest

PYTHON = os.environ.get("SOFTBIT_PYTHON", "/usr/bin/python3")
SITE = BUILDS / "python"
OFFLINE = ["--no-build-isolation", "--no-index", "--no-deps", "--no-cache-dir"]
AS_GCC_STAGE = ["--config-settings", "setup-args=-Dwerror=true"]


class Installation(SystemTest):
    def pip(self, command, *args):
        self.succeeds(PYTHON, "-m", "pip", command, *OFFLINE, *AS_GCC_STAGE, *args)

    def example(self, name, site):
        return self.succeeds(PYTHON, ROOT / "examples/python" / name, env={"PYTHONPATH": str(site)})

    def source(self):
        """A copy of the working tree, which is gone before the package is used."""
        listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
            if (ROOT / name).is_file():
                (self.dir / "source" / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, self.dir / "source" / name)
        return self.dir / "source"

    def test_from_a_wheel_with_the_examples(self):
        shutil.rmtree(SITE, ignore_errors=True)
        self.pip("wheel", self.source())
        shutil.rmtree(self.dir / "source")
        (wheel,) = self.dir.glob("softbit-*.whl")
        self.pip("install", "--target", SITE, wheel)
        self.assertEqual([p.name for p in SITE.iterdir() if p.suffix != ".dist-info"], ["softbit"])
        self.assertTrue((SITE / "softbit/py.typed").exists())

        self.assertIn("CRC holds", self.example("transport_block.py", SITE))
        self.assertIn("iteration 6", self.example("turbo_equaliser.py", SITE))
        self.example("error_rate.py", SITE)
        self.assertIn("<svg", (self.dir / "error_rate.svg").read_text())

    def test_from_a_git_url(self):
        source = self.source()
        git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for command in ["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]:
            self.succeeds(*git, *command)
        self.pip("install", "--target", "site", f"git+{source.as_uri()}")
        shutil.rmtree(source)
        self.assertIn("CRC holds", self.example("transport_block.py", self.dir / "site"))
