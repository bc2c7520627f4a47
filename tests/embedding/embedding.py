"""A project outside the checkout uses railopt. RAILOPT_BUILD names a folder in which the programs are built."""
import csv
import io
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["RAILOPT_BUILD"])
# What a computer with only Boost and range-v3 would look like.
WITHOUT_LIBRARIES = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("tomlplusplus", "fmt", "SQLite3")]
WITHOUT_SOLVERS = {**os.environ, "PKG_CONFIG_LIBDIR": "/nonexistent", "PKG_CONFIG_PATH": ""}
# Without optimisation Clang is much the quicker. FetchContent keeps the default compiler.
QUICK = ["-DCMAKE_CXX_COMPILER=clang++-19"] if shutil.which("clang++-19") else []


class Outside(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="railopt outside ")))
        self.source = shutil.copytree(ROOT / "tests/embedding/consumer", self.folder / "consumer")

    def call(self, *command, fails=False, **options):
        done = subprocess.run(command, capture_output=True, text=True, cwd=self.folder, check=False, **options)
        self.assertEqual(done.returncode != 0, fails, f"{command}\n{done.stdout}{done.stderr}")
        return re.sub(r"\s+", " ", done.stderr) if fails else done.stdout

    def configure(self, build, *settings, **options):
        return self.call("cmake", "-G", "Ninja", "-S", self.source, "-B", build, *settings, **options)

    def plan_crews(self, *settings):
        self.configure("build", *settings)
        commands = self.call("ninja", "-C", "build", "-t", "commands").splitlines()
        self.assertEqual(sum(" -c " in command for command in commands), 2, "railopt builds nothing of its own")
        self.assertNotRegex("\n".join(commands), r" -(W[a-km-z]|O\d|march|DNDEBUG)")
        self.call("cmake", "--build", "build", "--target", "plan_crews")
        duties = self.call(self.folder / "build/plan_crews", self.source / "shuttle.toml")
        worked = [row for row in csv.DictReader(io.StringIO(duties)) if row["activity"] == "work"]
        self.assertEqual(sorted(row["train"] for row in worked), ["1", "2", "3", "4"])
        self.assertEqual(len({row["duty"] for row in worked}), 2)

    def use_the_core_alone(self, *settings):
        self.configure("bare", *settings, *WITHOUT_LIBRARIES, "-DCORE_ONLY=ON", env=WITHOUT_SOLVERS)
        self.call("cmake", "--build", "bare")
        self.call(self.folder / "bare/core_only")


class FetchContent(Outside):
    def test_a_crew_case_is_solved(self):
        origin = self.folder / "origin"
        shutil.copytree(ROOT, origin, ignore=shutil.ignore_patterns(".git", "node_modules", "build", "build-*"))
        git = ["git", "-C", origin, "-c", "user.name=test", "-c", "user.email=test@localhost"]
        self.call(*git, "init", "--initial-branch=main")
        self.call(*git, "add", ".")
        self.call(*git, "commit", "--no-gpg-sign", "--message=The working tree")
        self.plan_crews(f"-DRAILOPT_URL={origin.as_uri()}")


class Subdirectory(Outside):
    def test_a_crew_case_is_solved_and_nothing_is_tested_or_installed(self):
        self.plan_crews(f"-DRAILOPT_FOLDER={ROOT}", *QUICK)
        self.assertFalse(list(self.folder.glob("build/**/CTestTestfile.cmake")))
        self.call("cmake", "--install", "build", "--prefix", "installed")
        self.assertFalse((self.folder / "installed").exists())

    def test_the_core_needs_no_solver_or_file_library(self):
        self.use_the_core_alone(f"-DRAILOPT_FOLDER={ROOT}")

    def test_a_missing_dependency_names_its_package(self):
        folder = f"-DRAILOPT_FOLDER={ROOT}"
        self.assertIn("libtomlplusplus-dev", self.configure("no-files", folder, *WITHOUT_LIBRARIES, fails=True))
        self.assertIn("coinor-libclp-dev", self.configure("no-solver", folder, env=WITHOUT_SOLVERS, fails=True))


class Export(Outside):
    def test_a_library_that_embeds_railopt_installs_itself_for_its_own_users(self):
        self.source = ROOT / "tests/embedding/library"
        self.configure("alone", f"-DRAILOPT_FOLDER={ROOT}", "-DRAILOPT_INSTALL=OFF")
        self.configure("library", f"-DRAILOPT_FOLDER={ROOT}")
        self.call("cmake", "--install", "library", "--prefix", self.folder / "installed")
        self.assertEqual([path.name for path in self.folder.glob("installed/share/doc/*")], ["railopt"])
        self.source /= "client"
        self.configure("client", f"-DCMAKE_PREFIX_PATH={self.folder / 'installed'}")
        self.assertNotIn(str(ROOT / "include"), self.call("ninja", "-C", "client", "-t", "commands"))
        self.call("cmake", "--build", "client")
        self.call(self.folder / "client/core_only")


class Release(Outside):
    def test_the_examples_of_the_release_build_unchanged_and_run(self):
        self.source = self.folder / "release"
        with tarfile.open(ROOT / "tests/release/railopt-0.1.0.tar.xz") as archive:
            archive.extractall(self.source)
        shutil.copy(ROOT / "tests/release/CMakeLists.txt.in", self.source / "CMakeLists.txt")
        self.configure("build", f"-DRAILOPT_FOLDER={ROOT}", "-DCMAKE_BUILD_TYPE=None", *QUICK)
        self.call("cmake", "--build", "build")
        examples = sorted(self.folder.glob("build/bin/example-*"))
        self.assertEqual(len(examples), 9)
        for example in examples:
            self.call(example)
        for program, command, case in [("crew", "reschedule", "reschedule.toml"), ("train", "displib", "displib.json"),
                                       ("yard", "station", "station.toml")]:
            sample = self.source / f"examples/{program}/sample/{case}"
            plan = self.source / "written" / ("crew-reschedule" if program == "crew" else command)
            self.call(self.folder / f"build/bin/railopt-{program}", "check", sample, plan)


class Package(Outside):
    def check_dependencies(self, package, programs):
        depends = {entry.split()[0] for entry in self.call("dpkg-deb", "--field", package, "Depends").split(",")}
        loaded = set(re.findall(r"NEEDED +(\S+)", self.call("objdump", "--private-headers", *programs)))
        self.assertIn("libstdc++.so.6", loaded)
        for library in loaded:
            owners = set(re.findall(r"^[^:\s]+", self.call("dpkg-query", "--search", f"*/{library}"), re.MULTILINE))
            self.assertTrue(owners & depends, f"no dependency holds {library}")

    def test_an_installed_package_serves_a_project_and_its_programs_run_their_samples(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-G", "DEB;TGZ", "-B", self.folder / "packages")
        self.assertEqual(len(list(self.folder.glob("packages/railopt*.tar.gz"))), 1)
        [package] = self.folder.glob("packages/railopt*.deb")
        self.call("dpkg-deb", "--extract", package, "root")
        prefix = self.folder / "root/usr"
        self.check_dependencies(package, sorted(prefix.glob("bin/*")))

        found = f"-DCMAKE_PREFIX_PATH={prefix}"
        self.plan_crews(found, "-DRAILOPT_COMPONENTS=clp;cbc;glpk;io", *QUICK)
        self.assertNotIn(str(ROOT), self.call("ninja", "-C", "build", "-t", "commands"))
        self.use_the_core_alone(found)
        self.assertIn("needs the package coinor-libclp-dev",
                      self.configure("no-solver", found, "-DRAILOPT_COMPONENTS=clp", env=WITHOUT_SOLVERS, fails=True))

        for program, command in [("crew", "schedule"), ("crew", "reschedule"), ("train", "reschedule"),
                                 ("yard", "depot"), ("yard", "station")]:
            with self.subTest(program=program, command=command):
                tool = prefix / f"bin/railopt-{program}"
                sample = prefix / f"share/railopt/{program}/{command}.toml"
                self.call(tool, command, sample, "-o", f"{program}-{command}", "--time-limit", "4")
                self.call(tool, "check", sample, f"{program}-{command}")


if __name__ == "__main__":
    unittest.main()
