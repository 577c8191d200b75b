import { openCase } from "@isofront/cli";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, describe, expect, it } from "vitest";
import { expectToFit, HAS_BROWSER, pixelsOf, useBrowser } from "./browser.js";

const scratch = fs.mkdtempSync(join(tmpdir(), "isofront-report-"));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

async function reportOf(example, ...set) {
  const outputDirectory = fs.mkdtempSync(join(scratch, "run-"));
  const file = join(import.meta.dirname, `../../cases/${example}.yaml`);
  const simulation = await openCase(file, { outputDirectory, set: ["output=[report]", ...set] });
  await simulation.run();
  await simulation.dispose();
  return pathToFileURL(join(outputDirectory, "report.html")).href;
}

describe.runIf(HAS_BROWSER)("a report", () => {
  const open = useBrowser();

  it.each(["desktop", "phone"])("plays, and shows each field, at the width of a %s", async (size) => {
    const url = await reportOf("rising-bubble", "mesh.cells=[32,64]");
    const page = await open(url, url, size);
    await page.getByText("t = 3", { exact: true }).waitFor();
    await expectToFit(page, `report-${size}`);
    const [pressure, lastFront] = [await pixelsOf(page), await page.locator(".front").getAttribute("d")];
    await page.getByLabel("what to show").selectOption("velocityY");
    expect(await pixelsOf(page)).not.toBe(pressure);
    await page.getByRole("slider").fill("0");
    expect(await page.locator(".time").textContent()).toBe("t = 0");
    expect(await page.locator(".front").getAttribute("d")).not.toBe(lastFront);
    await page.getByRole("button", { name: "Play" }).click();
    await page.waitForFunction(() => document.querySelector("input").valueAsNumber > 2);
    expect(await page.getByRole("img", { name: "centroidX, centroidY against time" }).count()).toBe(1);
    expect(await page.locator("pre").textContent()).toContain("--set mesh.cells=[32,64]");
  });

  it("turns the surface of a 3D run", async () => {
    const page = await open(await reportOf("bubbles-3d", "time.end=0.002"));
    const before = await pixelsOf(page);
    await expectToFit(page, "report-3d");
    await page.locator(".turntable").dragTo(page.locator("h1"));
    expect(await pixelsOf(page)).not.toBe(before);
    await page.getByLabel("what to show").selectOption({ index: 1 });
    expect((await page.locator(".front").getAttribute("d")).length).toBeGreaterThan(100);
  });

  it.each([
    ["shock-tube", ".view .curve", []],
    ["round-a-post", ".front", ["time.end=0.2"]],
    ["swirling-flame", ".front", ["time.end=0.02"]],
    ["refined-shock-bubble", ".patches", ["time.end=6e-5", "mesh.levels=3"]],
  ])("draws %s", async (example, line, set) => {
    const page = await open(await reportOf(example, ...set));
    expect(await page.locator(line).getAttribute("d")).toMatch(/^M[-\d. LM]{50,}$/);
    expect(await page.locator("main").innerHTML()).not.toMatch(/NaN|undefined|Infinity/);
    await expectToFit(page, `report-${example}`);
  });
});
