// Checks the types of all source, and writes the declarations, in one run of TypeScript 7. The references between the
// projects follow from the manifests. TypeScript 6 is installed too, since typedoc and eslint cannot use 7.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { ROOT, WORKSPACES, writeIfChanged } from "./packages.js";

/** A project lies within its package, or the compiler would not follow that package's `imports` to the source. */
const projectOf = ({ folder }) => path.join(ROOT, folder, ".types/tsconfig.json");

function writeProject(workspace) {
  const file = projectOf(workspace);
  const [here, dist] = [path.dirname(file), path.join(ROOT, workspace.folder, "dist")];
  // The compiler trusts its record, even where the declarations have been deleted since.
  if (!fs.existsSync(dist) || !fs.readdirSync(dist).some((name) => name.endsWith(".d.ts")))
    fs.rmSync(here, { recursive: true, force: true });
  const needed = { ...workspace.manifest.dependencies, ...workspace.manifest.peerDependencies };
  const text = JSON.stringify({
    extends: "../tsconfig.json",
    compilerOptions: {
      composite: true,
      emitDeclarationOnly: true,
      rootDir: "../src",
      outDir: "../dist",
      tsBuildInfoFile: "tsconfig.tsbuildinfo",
    },
    include: ["../src"],
    references: WORKSPACES.filter(({ manifest }) => manifest.name in needed).map((other) => ({
      path: path.relative(here, projectOf(other)),
    })),
  });
  writeIfChanged(file, text);
  return file;
}

const compiler = path.join(ROOT, "node_modules/typescript7/bin/tsc");
const command = [compiler, "--build", ...WORKSPACES.map(writeProject)];
process.exitCode = spawnSync(process.execPath, command, { cwd: ROOT, stdio: "inherit" }).status ?? 1;
