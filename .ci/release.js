// Publishes each package whose version is not in the registry yet. With --dry-run, nothing is uploaded or tagged.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { PACKAGES, ROOT } from "./packages.js";

const { values } = parseArgs({ options: { "dry-run": { type: "boolean" } } });
// npm keeps the flag for itself if no -- comes before it.
const isDry = values["dry-run"] || process.env.npm_config_dry_run === "true";

for (const { folder } of PACKAGES)
  fs.copyFileSync(path.join(ROOT, "LICENSE"), path.join(ROOT, folder, "LICENSE"));
const env = { ...process.env, npm_config_dry_run: String(isDry) };
const command = `changeset publish${isDry ? " --no-git-tag" : ""}`;
process.exitCode = spawnSync(command, { cwd: ROOT, env, shell: true, stdio: "inherit" }).status ?? 1;
if (isDry) console.log("That was a dry run: nothing was uploaded.");
