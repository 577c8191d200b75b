import { main } from "@isofront/cli";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, vi } from "vitest";

export const ROOT = join(import.meta.dirname, "../../..");
export const BIN = join(ROOT, "packages/cli/bin/isofront.js");

const scratch = fs.mkdtempSync(join(tmpdir(), "isofront-test-"));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

/** A new folder outside the checkout, with some files by name. */
export function folderWith(files = {}) {
  const folder = fs.mkdtempSync(join(scratch, "folder-"));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(join(folder, name, ".."), { recursive: true });
    fs.writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const caseFile = (content, name = "case.yaml") => join(folderWith({ [name]: content }), name);

/** Runs the command in this process. */
export async function isofront(...args) {
  const printed = { out: "", err: "" };
  const into = (key) => (text) => ((printed[key] += `${text}\n`), true);
  vi.spyOn(console, "log").mockImplementation(into("out"));
  vi.spyOn(console, "error").mockImplementation(into("err"));
  vi.spyOn(process.stderr, "write").mockImplementation(into("err"));
  const status = await main(args).finally(() => vi.restoreAllMocks());
  return { status, ...printed };
}
