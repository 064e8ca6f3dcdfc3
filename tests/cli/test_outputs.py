import os
import resource
import signal
import stat
import subprocess
import time

from harness import SOFTBIT
from turbo_blocks import TurboTest


class Outputs(TurboTest):
    def start(self, **options):
        """A run that has opened its output and is waiting for more input."""
        before = self.files()
        command = [SOFTBIT, *map(str, self.command(source="-"))]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, cwd=self.dir, **options)
        self.addCleanup(process.communicate)
        os.write(process.stdin.fileno(), self.read("in.llr"))
        while self.files() == before and process.poll() is None:
            time.sleep(0.005)
        return process

    def test_a_failed_run_leaves_existing_files_as_they_were(self):
        self.write("out.bits", b"precious")
        command = self.command("--soft", "soft", source="-")
        self.refused(*command, stdin=self.read("in.llr") + b"x", saying="truncated")
        self.assertEqual(self.read("out.bits"), b"precious")

    def test_a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode(self):
        path = self.dir / "out.bits"
        self.softbit(*self.command(), umask=0o027)
        self.assertEqual(stat.S_IMODE(path.stat().st_mode), 0o640)
        path.chmod(0o604)
        self.softbit(*self.command())
        self.assertEqual(stat.S_IMODE(path.stat().st_mode), 0o604)
        self.assertEqual(self.files(), ["in.llr", "out.bits"])

    def test_links_are_followed_even_to_a_file_that_is_not_there_yet(self):
        (self.dir / "sub").mkdir()
        (self.dir / "out.bits").symlink_to("sub/link")
        (self.dir / "sub/link").symlink_to("real")
        for _ in range(2):
            self.softbit(*self.command())
            self.assertTrue((self.dir / "out.bits").is_symlink())
            self.assertEqual(self.read("sub/real"), self.bits)

    def test_a_fifo_and_a_device_are_written_in_place(self):
        os.mkfifo(self.dir / "fifo")
        reader = os.open(self.dir / "fifo", os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, reader)
        self.softbit(*self.command(to="fifo"))
        self.assertEqual(os.read(reader, 1000), self.bits)
        self.assertEqual(self.json(*self.command("--soft", os.devnull, to=os.devnull))["blocks"], 5)

    def test_standard_output_by_its_path_can_be_appended_to(self):
        with open(self.dir / self.write("log", b"old"), "ab") as log:
            self.softbit(*self.command(to="/dev/stdout"), stdout=log)
        self.assertEqual(self.read("log"), b"old" + self.bits)

    def test_outputs_that_would_collide_are_refused(self):
        self.refused(*self.command("--json", to="-"), saying=["--json", "standard output"])
        self.refused(*self.command("--json", to="/dev/stdout"), saying="--json")
        self.refused(*self.command("--soft", "-", to="-"), saying="two outputs")
        self.refused(*self.command("--soft", "./out.bits"), saying="two outputs")
        self.refused(*self.command(to="./in.llr"), saying="also an input")

    def test_a_path_that_cannot_be_written_is_named(self):
        (self.dir / "loop").symlink_to("loop")
        self.refused(*self.command(to="absent/out"), saying=["absent/out", "No such file"])
        self.refused(*self.command(to="."), saying="Is a directory")
        self.refused(*self.command(to="loop"), saying=["loop", "symbolic links"])
        self.refused(*self.command(to="x" * 300), saying="too long")

    def test_a_full_disk_leaves_no_output_and_no_report(self):
        command = self.command("--json", "--soft", "/dev/full")
        self.refused(*command, saying=["/dev/full", "No space"])
        with open("/dev/full", "wb") as full:
            self.refused(*self.command("--json"), stdout=full, saying="standard output")

    def test_a_file_that_cannot_grow_leaves_nothing(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))

        self.refused(*self.command(), preexec_fn=limit, saying=["out.bits", "too large"])

    def test_a_closed_pipe_is_an_error(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        command = self.command("--soft", "soft", to="-")
        self.refused(*command, stdout=writer, saying=["standard output", "Broken pipe"])

    def test_a_closed_standard_output_does_not_send_the_report_into_a_file(self):
        command = self.command("--json")
        self.refused(*command, preexec_fn=lambda: os.close(1), saying="standard output")

    def test_a_signal_leaves_nothing_behind(self):
        self.write("out.bits", b"precious")
        for number in [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]:
            process = self.start(preexec_fn=lambda n=number: signal.signal(n, signal.SIG_DFL))
            process.send_signal(number)
            self.assertEqual(process.wait(60), -number)
            self.assertEqual(self.files(), ["in.llr", "out.bits"])
            self.assertEqual(self.read("out.bits"), b"precious")

    def test_an_ignored_hangup_stays_ignored(self):
        process = self.start(preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
        process.send_signal(signal.SIGHUP)
        process.stdin.close()
        process.stdin = None
        self.assertEqual(process.wait(60), 0)
        self.assertEqual(self.read("out.bits"), self.bits)
