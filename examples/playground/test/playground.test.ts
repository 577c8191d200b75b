import { catalogueEntries } from "@isofront/cli";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { PLUGINS } from "../src/plugins.js";
import { expectToFit, HAS_BROWSER, useBrowser } from "./browser.js";

it("has every type that the command has, but for the outputs", async () => {
  const own = PLUGINS.flat().map(({ declaration: { kind, type } }) => `${kind.name} ${type}`);
  const entries = (await catalogueEntries()).map(({ kind, type }) => `${kind} ${type}`);
  expect(entries.length).toBeGreaterThan(50);
  expect(entries.filter((each) => !own.includes(each) && !each.startsWith("output "))).toEqual([]);
});

describe.runIf(HAS_BROWSER)("the playground, without cross-origin isolation", () => {
  const open = useBrowser();
  let [server, home] = [];
  beforeAll(async () => {
    server = spawn(process.execPath, [join(import.meta.dirname, "../serve.js")], {
      env: { ...process.env, PORT: "0" },
    });
    [home] = /http\S+/.exec(await once(server.stdout, "data"));
  });
  afterAll(() => server.kill());

  const status = (page, text) => page.getByRole("status").getByText(text).waitFor();
  const settled = async (page) => {
    await status(page, /Ready|mistake|failed/);
    return page.getByRole("alert", { includeHidden: true }).textContent();
  };
  async function replace(page, line, text) {
    const found = page.locator(".cm-line", { hasText: line });
    const [indent] = /^ */.exec(await found.textContent());
    // Three clicks select the whole line, also where it wraps.
    await found.click({ clickCount: 3 });
    await page.keyboard.insertText(`${indent}${text}\n`);
  }

  it.each(["desktop", "phone"])(
    "runs, pauses and switches the interface, at the width of a %s",
    async (size) => {
      const page = await open(home, home, size);
      expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
      expect(await settled(page)).toBe("");
      await page.getByLabel("Interface").selectOption("front-tracking");
      expect(await page.getByLabel("the case").textContent()).toContain("type: front-tracking");
      await settled(page);
      await page.getByRole("button", { name: "Run" }).click();
      await page.getByRole("button", { name: "Pause" }).click();
      await page.getByRole("button", { name: "Run" }).click();
      await status(page, "Finished");
      expect(await page.locator(".time").textContent()).toBe("t = 3");
      await expectToFit(page, `playground-${size}`);
    },
  );

  it("shows a mistake on its line until it is mended, and a run that fails", async () => {
    const page = await open(home);
    await settled(page);
    await replace(page, "surfaceTension", "surfaceTenson: 24.5");
    expect(await settled(page)).toMatch(/^Line 12: .*Did you mean "surfaceTension"/);
    expect(await page.locator(".cm-lintRange-error").allTextContents()).toContainEqual(
      expect.stringContaining("surfaceTenson"),
    );
    await expectToFit(page, "playground-mistake");
    await replace(page, "surfaceTenson", "force: [0, sqrt(0.05 - t)]");
    expect(await settled(page)).toBe("");
    expect(await page.locator(".cm-lintRange-error").count()).toBe(0);
    await page.getByRole("button", { name: "Run" }).click();
    await status(page, "The run failed");
    expect(await page.getByRole("alert").textContent()).toMatch(/velocity: the value is not finite at/);
  });

  it("shows a warning until the case is opened again", async () => {
    const page = await open(home);
    await settled(page);
    await replace(page, "cells:", "mesh: { type: grid, min: [0, 0], max: [1, 2], cells: [8, 16] }");
    expect(await settled(page)).toBe("");
    await page.getByRole("button", { name: "Run" }).click();
    await status(page, "Finished");
    expect(await page.getByRole("log").textContent()).toMatch(/^Warning: .* over 2% of its volume/);
    await expectToFit(page, "playground-warning");
    await page.getByRole("button", { name: "Start again" }).click();
    expect(await page.locator("#warnings").textContent()).toBe("");
  });

  it("sets up every example", async () => {
    const page = await open(home);
    const found = {};
    for (const name of await page.locator("#example option").allTextContents()) {
      await page.getByLabel("Example").selectOption(name);
      found[name] = await settled(page);
    }
    expect(Object.keys(found).length).toBeGreaterThan(20);
    expect(Object.entries(found).filter(([, mistake]) => mistake)).toEqual([]);
  });
});
