import fs from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

const executablePath = process.env.CHROMIUM ?? "/usr/bin/chromium";
export const HAS_BROWSER = fs.existsSync(executablePath) || !!process.env.CI;
export const SIZES = { desktop: { width: 1400, height: 900 }, phone: { width: 390, height: 800 } };

/** Starts a browser for the tests of a file. A page that it opens may ask for nothing outside `home`, and may not fail. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath });
  });
  afterAll(() => browser?.close());
  return async (home, url = home, size = "desktop") => {
    const context = await browser.newContext({ viewport: SIZES[size] });
    const complaints = [];
    await context.route(
      ({ href }) => !href.startsWith(home),
      (route) => (complaints.push(route.request().url()), route.abort()),
    );
    const page = await context.newPage();
    page.setDefaultTimeout(120_000);
    page.on("pageerror", ({ message }) => complaints.push(message));
    page.on("dialog", (dialog) => (complaints.push(dialog.message()), dialog.dismiss()));
    onTestFinished(async () => {
      await context.close();
      expect(complaints).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

/** Checks that nothing sticks out sideways, and keeps a picture if SCREENSHOTS names a folder. */
export async function expectToFit(page, name) {
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(page.viewportSize().width);
}

export const pixelsOf = (page) => page.locator(".view canvas").evaluate((canvas) => canvas.toDataURL());
