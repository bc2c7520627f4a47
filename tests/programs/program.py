"""What the tests of the programs share."""
import csv
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ["RAILOPT_BIN"])


class ProgramTest(unittest.TestCase):
    """Works in a copy of one program's samples."""
    program = "crew"

    def setUp(self):
        scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.folder = shutil.copytree(ROOT / "examples" / self.program / "sample", scratch / "sample")

    def start(self, *arguments, program=None):
        process = subprocess.Popen([BIN / f"railopt-{program or self.program}", *arguments], cwd=self.folder, text=True,
                                   stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def call(self, *arguments, status=0, program=None):
        """All that the program prints."""
        process = self.start(*arguments, program=program)
        said = process.communicate()[0]
        self.assertEqual(process.returncode, status, said)
        return said

    def text(self, name):
        return (self.folder / name).read_text("utf-8")

    def rows(self, name):
        return list(csv.DictReader(self.text(name).removeprefix("\ufeff").splitlines()))

    def summary(self, folder):
        return json.loads(self.text(f"{folder}/summary.json"))

    def edit(self, name, old, new):
        self.assertIn(old, self.text(name))
        (self.folder / name).write_text(self.text(name).replace(old, new), "utf-8")
