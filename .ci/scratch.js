import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** Gives the tests one folder outside the checkout, as `inject("scratch")`, and removes it when all have ended. */
export default function setup(project) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "isofront-test-"));
  project.provide("scratch", scratch);
  return () => fs.rmSync(scratch, { recursive: true });
}
