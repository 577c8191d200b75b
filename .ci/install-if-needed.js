// Installs the dependencies if they are missing or older than the lockfile, so that a fresh clone needs one command.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  // Its messages go to standard error, which leaves standard output to the command that follows.
  execSync("npm ci --include=dev --ignore-scripts --no-audit", { stdio: ["ignore", 2, 2] });
}
