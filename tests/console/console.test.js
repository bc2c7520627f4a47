// A controller's whole session, in Chromium. RAILOPT_BIN names the programs' folder, and CHROMIUM the browser if it is
// not on the PATH. With SCREENSHOTS naming a folder, each screen is saved there.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "node:test";
import { chromium } from "playwright-core";
import { STATION, writeBusyCase } from "./busy_case.js";

const PROGRAM = join(process.env.RAILOPT_BIN, "railopt-crew");

test("a controller steers a search from start to end", async (session) => {
  const folder = mkdtempSync(join(tmpdir(), "railopt-"));
  writeBusyCase(folder);
  const saved = (name) => readFileSync(join(folder, "out", name), "utf8");
  const server = spawn(PROGRAM, ["reschedule", "reschedule.toml", "-o", "out", "--serve", "--threads", "1", "--patience", "1000000"],
    { cwd: folder, stdio: ["ignore", "pipe", "inherit"] });
  let browser;
  try {
    const address = /http:\S+/.exec(await once(server.stdout, "data"))[0];
    browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
      args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
    });
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    page.setDefaultTimeout(60_000);
    const mishaps = [];
    page.on("pageerror", (error) => mishaps.push(error.message));
    page.on("request", (request) => request.url().startsWith(address) || mishaps.push(request.url()));
    page.on("dialog", (dialog) => (dialog.type() === "confirm" || mishaps.push(dialog.message())) && dialog.accept());

    const click = (name) => page.getByRole("button", { name, exact: true }).click();
    const reaches = (phase) => page.locator("#phase", { hasText: phase }).waitFor();
    const rows = page.locator("#list tbody tr");
    let steps = 0;
    let passed = 0;
    const step = (name, act) => session.test(name, { skip: steps++ > passed }, async () => {
      await act();
      assert.deepEqual(mishaps, []);
      if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name.split(" ")[0]}.png`) });
      ++passed;
    });
    let before;

    await step("setting the scope and the weights survives a reload", async () => {
      await page.goto(address);
      await page.locator("#slider-overtime").fill("9000");
      await page.locator("#slider-late").fill("200");
      await page.locator("#value-meal").fill("12.5");
      await page.locator("#stations").getByLabel(STATION).waitFor();
      await page.getByLabel("Spare 2").uncheck();
      await page.reload();
      assert.equal(await page.locator("#value-overtime").inputValue(), "2:30");
      assert.equal(await page.locator("#value-late").inputValue(), "200");
      assert.equal(await page.getByLabel("Spare 2").isChecked(), false);
    });

    await step("refusing a period that ends before it starts", async () => {
      await page.locator("#value-to").fill("6:00");
      await click("Start");
      await page.getByRole("alert").getByText("ends before it starts").waitFor();
      await page.locator("#slider-to").press("End");
    });

    await step("running shows plans as they arrive, and they are on disk", async () => {
      await click("Start");
      await rows.nth(1).waitFor();
      assert.equal(await page.locator("#slider-late").isDisabled(), true);
      const { weights } = JSON.parse(saved("plans/002/plan.json"));
      assert.deepEqual([weights.late, weights.meal], [200, 12.5]);
      await page.reload();
      await reaches("Searching");
      await rows.nth(1).waitFor();
    });

    await step("pausing writes the best plan so far", async () => {
      await click("Pause");
      await reaches("Paused");
      const summary = JSON.parse(saved("summary.json"));
      before = await rows.count();
      assert.deepEqual([summary.stopped_by, summary.plans.length], ["request", before]);
      assert.ok(summary.objective < summary.no_replanning);
    });

    await step("resuming with new weights keeps the plans, and scores them again", async () => {
      await page.locator("#slider-uncovered").fill("3000");
      await click("Resume");
      await rows.nth(before).waitFor();
      const first = JSON.parse(saved("plans/001/plan.json"));
      const expected = first.score + first.counts.uncovered * (3000 - first.weights.uncovered);
      assert.equal(await page.locator("#plan-1 strong").textContent(), expected.toLocaleString("en"));
      assert.equal(JSON.parse(saved(`plans/${String(before + 1).padStart(3, "0")}/plan.json`)).weights.uncovered, 3000);
    });

    await step("ending leaves the best plan chosen", async () => {
      await click("End");
      await reaches("Ended");
      const { plan } = JSON.parse(saved("summary.json"));
      assert.equal(await page.locator(`#plan-${plan} .badge`).textContent(), "chosen");
    });

    await step("comparing two plans shows the duties that differ", async () => {
      await page.getByLabel("Compare plan 1", { exact: true }).check();
      await page.getByLabel("Compare plan 2", { exact: true }).check();
      await click("Compare");
      await page.getByText("Plan 1 and plan 2").waitFor();
      assert.match(await page.locator("#sections figure").textContent(), /Plan 1.*Plan 2/s);
    });

    await step("opening a plan shows each changed duty above its planned one, also after a reload", async () => {
      await page.getByRole("link", { name: "All plans" }).click();
      await page.getByRole("link", { name: "Plan 2", exact: true }).click();
      await page.getByRole("heading", { name: "Changed duties" }).waitFor();
      await page.reload();
      const top = async (label) => (await page.locator("#sections").getByText(label, { exact: true }).first().boundingBox()).y;
      assert.ok((await top("new")) < (await top("planned")));
      const chart = await page.locator("#sections figure").textContent();
      assert.ok(chart.includes("Other duty") && chart.includes(STATION));
    });

    await step("downloading and choosing it give the plan on disk, which passes the check", async () => {
      const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: "Download" }).click()]);
      assert.equal(readFileSync(await download.path(), "utf8"), saved("plans/002/duties.csv"));
      await click("Choose this plan");
      await page.getByRole("button", { name: "Chosen" }).waitFor();
      assert.equal(saved("duties.csv"), saved("plans/002/duties.csv"));
      const verdict = execFileSync(PROGRAM, ["check", "out/console.toml", "out"], { cwd: folder, encoding: "utf8", stdio: "pipe" });
      assert.ok(verdict.endsWith(`score ${JSON.parse(saved("summary.json")).objective}\n`), verdict);
    });

    await step("starting afresh offers the scope again, until the program is closed", async () => {
      await click("New search");
      await reaches("Not started");
      assert.equal(await page.locator("#value-overtime").inputValue(), "2:30");
      server.kill("SIGINT");
      await page.getByRole("alert").getByText("does not answer").waitFor();
    });
  } finally {
    await browser?.close();
    server.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true });
  }
});
