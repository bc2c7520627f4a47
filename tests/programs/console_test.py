"""The console's server, without a browser. Every request goes to the one that the test has started."""
import http.client
import json
import re
import signal
import socket
import time
import unittest
from pathlib import Path

from program import ProgramTest

JSON = {"Content-Type": "application/json"}


class Console(ProgramTest):
    def setUp(self):
        super().setUp()
        self.server = self.start("reschedule", "reschedule.toml", "-o", "out", "--serve")
        self.port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", self.server.stdout.readline())[1])

    def ask(self, method, path, body=None, headers=JSON):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=30)
        self.addCleanup(connection.close)
        connection.request(method, path, body, headers)
        response = connection.getresponse()
        return response.status, response.read().decode()

    def state(self):
        return json.loads(self.ask("GET", "/state")[1])

    def search(self, command, **changes):
        self.assertEqual(self.ask("POST", command, json.dumps(self.state()["settings"] | changes))[0], 200)
        while (state := self.state())["phase"] == "running":
            time.sleep(0.02)
        return state

    def test_it_listens_on_the_loopback_address_alone_and_keeps_its_port_to_itself(self):
        sockets = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
        listening = [row[1] for row in sockets if row[1].endswith(f":{self.port:04X}") and row[3] == "0A"]
        self.assertEqual(listening, [f"{socket.htonl(0x7F000001):08X}:{self.port:04X}"])
        said = self.call("reschedule", "reschedule.toml", "-o", "other", "--serve", str(self.port), status=2)
        self.assertIn("cannot listen", said)

    def test_foreign_and_oversized_requests_are_refused(self):
        settings = json.dumps(self.state()["settings"])
        for status, headers in [(403, {"Host": f"other.test:{self.port}"}), (403, {"Host": "127.0.0.1"}),
                                (403, {"Origin": "http://other.test"}), (403, {"Origin": "null"}),
                                (403, {"Sec-Fetch-Site": "cross-site"}), (403, {"Sec-Fetch-Site": "same-site"}),
                                (413, {"Content-Length": str(2**20 + 1)}), (413, {"Content-Length": str(2**64 + 5)}),
                                (411, {"Transfer-Encoding": "chunked"}),
                                (415, {"Content-Type": "text/plain"}), (415, {"Content-Encoding": "gzip"})]:
            with self.subTest(headers):
                self.assertEqual(self.ask("POST", "/start", settings, JSON | headers)[0], status)
        self.assertEqual(self.ask("GET", "/state", headers={"Host": "other.test"})[0], 403)
        self.assertEqual(self.ask("GET", "/state", headers={"Host": f"localhost:{self.port}"})[0], 200)
        self.assertEqual(self.state()["phase"], "setup")

    def test_senseless_commands_change_nothing(self):
        before = self.state()
        settings = before["settings"]
        for changes in [{"to": 0}, {"overtime": -1}, {"from": "noon"}, {"stations": ["Nowhere"]}, {"crews": ["Nobody"]},
                        {"weights": {}}, {"weights": settings["weights"] | {"late": -1}}]:
            with self.subTest(changes):
                self.assertEqual(self.ask("POST", "/start", json.dumps(settings | changes))[0], 400)
        self.assertEqual(self.ask("POST", "/start", "[" * 100_000)[0], 400)
        self.assertEqual(self.ask("POST", "/resume", json.dumps(settings))[0], 409)
        self.assertEqual(self.ask("GET", "/plans/1")[0], 404)
        self.assertEqual(self.state(), before)

    def test_a_narrow_scope_is_kept_and_the_case_in_force_judges_the_plan(self):
        wide = self.search("/start")["plans"][-1]["score"]
        self.ask("POST", "/reset", "{}")
        narrow = self.search("/start", crews=["Spare 1"], overtime=7260)["plans"][-1]["score"]
        self.assertGreater(narrow, wide)
        self.server.send_signal(signal.SIGINT)
        self.assertEqual(self.server.wait(60), 0)
        self.assertIn("2:01", self.text("out/console.toml"))
        self.assertIn(f"score {narrow:g}\n", self.call("check", "out/console.toml", "out"))


if __name__ == "__main__":
    unittest.main()
