"""The simulator under MPI, and under Slurm."""

import json
import os
import shutil
import subprocess

from harness import SOFTBIT, CliTest

RUN = ["sim", "uncoded", "--k", 200, "--modulation", "16qam", "--ebn0", 12]

# Through MPI's profiling interface, this stands for a library that was built without threads.
WITHOUT_THREADS = """#include <mpi.h>
int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
    return PMPI_Init_thread(argc, argv, MPI_THREAD_SINGLE, provided);
}
"""


def counts(results):
    return [{k: v for k, v in point.items() if k != "seconds"} for point in results["points"]]


class Mpi(CliTest):
    def setUp(self):
        super().setUp()
        if not shutil.which("mpirun") or not (SOFTBIT.parent / "../sim/softbit-mpi.so").exists():
            self.skipTest("MPI is absent")

    def on_two_ranks(self, *args, before=()):
        """Returns the one JSON object that the ranks must print, and their messages."""
        launch = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", 2]
        launch += ["--mca", "pml", "ob1", "--mca", "btl", "self,vader"]
        launch += ["--mca", "oob_tcp_if_include", "lo"]
        done = subprocess.run(
            [str(word) for word in [*launch, *before, SOFTBIT, *args, "--json"]],
            cwd=self.dir,
            env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"},  # Open MPI's own
            capture_output=True,
            text=True,
            timeout=120,
            check=False,
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout), done.stderr

    def test_two_ranks_count_as_one_and_go_on_from_a_file(self):
        self.softbit(*RUN, "--errors", 40, "-o", "r.json")
        results, messages = self.on_two_ranks(*RUN, "--errors", 150, "--threads", 2, "-o", "r.json")
        self.assertEqual((results["ranks"], results["threads"]), (2, 4))
        self.assertNotIn("softbit:", messages)
        self.assertEqual(counts(results), counts(self.json(*RUN, "--errors", 150)))
        self.assertEqual(json.loads(self.read("r.json")), results)

    def test_work_that_is_not_shared_is_printed_once(self):
        for run in [[*RUN, "--replay", 5], ["sim", "exit", "--k", 40, "--max-frames", 2]]:
            self.assertEqual(self.on_two_ranks(*run)[0], self.json(*run))

    def test_an_mpi_without_threads_gets_none(self):
        if os.uname().sysname != "Linux":
            self.skipTest("it needs LD_PRELOAD")
        source = self.write("single.c", WITHOUT_THREADS)
        build = ["mpicc", "-shared", "-fPIC", source, "-o", "single.so"]
        subprocess.run(build, cwd=self.dir, check=True)
        preload = ["env", f"LD_PRELOAD={self.dir}/single.so"]
        results, messages = self.on_two_ranks(*RUN, "--threads", 2, before=preload)
        self.assertEqual((results["ranks"], results["threads"]), (2, 2))
        self.assertEqual(messages.count("allows no threads"), 1)


class Slurm(CliTest):
    def message(self, *args, **variables):
        others = {key: value for key, value in os.environ.items() if "SLURM" not in key}
        return self.softbit(*RUN, *args, env={**others, **variables}).stderr.decode()

    def test_one_of_several_tasks_says_that_it_runs_alone(self):
        for more in [[], ["--replay", 0]]:
            for variable in ["SLURM_NTASKS", "SLURM_STEP_NUM_TASKS"]:
                message = self.message(*more, **{variable: "4"})
                self.assertRegex(message, "4 tasks.*by itself.*srun --mpi")

    def test_a_task_that_was_meant_to_be_alone_is_silent(self):
        self.assertEqual(self.message(SLURM_NTASKS="1"), "")
        self.assertEqual(self.message(SLURM_NTASKS="4", SLURM_STEP_NUM_TASKS="1"), "")
        self.assertEqual(self.message(SLURM_NTASKS="4", OMPI_COMM_WORLD_SIZE="1"), "")
