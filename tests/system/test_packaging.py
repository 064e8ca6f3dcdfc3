"""What a user does after `meson install`, or with softbit as a subproject."""

import json
import re
import shutil

from harness import ROOT
from system import BUILDS, PROGRAMS, STRICT, SystemTest

USER = PROGRAMS / "user.c"
VERSION = re.search(r"version: '(.*)'", (ROOT / "meson.build").read_text())[1]
GREETING = f"{VERSION} 12 12\n"
LANES = r"-DSOFTBIT_MAX_LANES=(8|16|32)\b"


class Installed(SystemTest):
    """In a place that it was not configured for, and that the loader does not know."""

    def setUp(self):
        super().setUp()
        self.succeeds(
            "meson", "install", "-C", BUILDS / "gcc", "--no-rebuild", "--destdir", self.dir
        )
        self.prefix = self.dir / "usr/local"
        (self.library,) = self.prefix.rglob("libsoftbit.so")

    def pkg_config(self, *args):
        env = {"PKG_CONFIG_PATH": str(self.library.parent / "pkgconfig")}
        prefix = f"--define-variable=prefix={self.prefix}"
        return self.succeeds("pkg-config", prefix, *args, env=env).split()

    def test_there_is_one_program_and_it_runs(self):
        (program,) = (self.prefix / "bin").iterdir()
        self.assertEqual(program.name, "softbit")
        self.assertIn(VERSION, self.succeeds(program, "--version"))
        self.assertEqual(
            json.loads(self.succeeds(program, "conform", "llr", "--json"))["failed"], 0
        )

    def test_the_sonames(self):
        for name in ["libsoftbit.so", "libsoftbit_ref.so"]:
            soname = f"{name}.{VERSION.split('.')[0]}"
            dynamic = self.succeeds("readelf", "-d", self.library.with_name(name))
            self.assertRegex(dynamic, rf"\(SONAME\).*\[{soname}\]")
            self.assertTrue(self.library.with_name(soname).exists())

    def test_pkg_config(self):
        self.assertEqual(self.pkg_config("--modversion", "softbit"), [VERSION])
        flags = self.pkg_config("--cflags", "--libs", "softbit_ref")
        self.assertRegex(" ".join(flags), LANES)
        for compiler in [["cc"], ["c++", "-x", "c++"]]:
            self.succeeds(*compiler, *STRICT, USER, *flags, f"-Wl,-rpath,{self.library.parent}")
            self.assertEqual(self.succeeds("./a.out"), GREETING)

    def test_pkg_config_statically(self):
        flags = self.pkg_config("--static", "--cflags", "--libs", "softbit_ref")
        self.succeeds("cc", "-static", USER, *flags)
        self.assertEqual(self.succeeds("./a.out"), GREETING)

    def test_find_package(self):
        for name in ["user.c", "user.cc"]:
            shutil.copy(USER, self.dir / name)
        self.write(
            "CMakeLists.txt",
            f"""cmake_minimum_required(VERSION 3.16)
            project(user C CXX)
            find_package(softbit 99 QUIET)
            if(softbit_FOUND)
                message(FATAL_ERROR "took {VERSION} for 99")
            endif()
            find_package(softbit {VERSION} REQUIRED)
            add_executable(in_c user.c)
            add_executable(in_cxx user.cc)
            target_link_libraries(in_c softbit::softbit softbit::ref)
            target_link_libraries(in_cxx softbit::ref)
            """,
        )
        for static in ["OFF", "ON"]:
            settings = [f"-DCMAKE_PREFIX_PATH={self.prefix}", f"-Dsoftbit_USE_STATIC_LIBS={static}"]
            self.succeeds("cmake", "-GNinja", "-B", "build", *settings)
            self.succeeds("ninja", "--quiet", "-C", "build")
            self.assertRegex(self.read("build/build.ninja").decode(), LANES)
            for program in ["build/in_c", "build/in_cxx"]:
                self.assertEqual(self.succeeds(program), GREETING)
                needed = self.succeeds("readelf", "-d", program)
                self.assertEqual("libsoftbit.so" in needed, static == "OFF")

    def test_the_man_page_has_every_word_of_every_help(self):
        page = self.prefix / "share/man/man1/softbit.1"
        render = ["groff", "-man", "-Tascii", "-P-cbou", "-rLL=5000n"]
        self.assertEqual(self.succeeds("sh", "-c", '"$@" -ww -z 2>&1', "sh", *render, page), "")
        text = " ".join(self.succeeds(*render, page).split())
        titles = re.findall(r'\.SH "softbit (.*)"', page.read_text().replace("\\-", "-"))
        self.assertLessEqual({"decode", "turbo-decode", "sim turbo"}, set(titles))
        for title in titles:
            usage = self.succeeds(self.prefix / "bin/softbit", *title.split(), "--help")
            self.assertIn("\nExample:\n  ", usage)
            self.assertTrue(" ".join(usage.split()[1:]) in text, title)


class Subproject(SystemTest):
    def test_it_builds_only_the_libraries_and_without_werror(self):
        (self.dir / "subprojects").mkdir()
        (self.dir / "subprojects/softbit").symlink_to(ROOT)
        shutil.copy(USER, self.dir)
        self.write(
            "meson.build",
            """project('user', 'c')
            subproject('softbit', default_options: ['isas=portable', 'optimization=0'])
            executable('user', 'user.c',
                       dependencies: [dependency('softbit'), dependency('softbit_ref')])
            """,
        )
        self.succeeds("meson", "setup", "build", "-Ddebug=false", "-Dc_args=-DSOFTBIT_COMPACT")
        self.succeeds("ninja", "--quiet", "-C", "build")
        self.assertEqual(self.succeeds("build/user"), GREETING)
        commands = self.read("build/compile_commands.json").decode()
        self.assertRegex(commands, r"-DSOFTBIT_MAX_LANES=8 [^\n]*user\.c")
        self.assertNotIn("-Werror", commands)
        self.assertNotIn("softbit/tools/", commands)
