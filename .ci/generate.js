// Writes the files that follow from the packages: their API reports, the page of components, and the root's dependencies.
// Usage: generate.js [--check] [NAME...]. With --check it writes nothing, and fails if a file is out of date.
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { componentsPage } from "./components-page.js";
import { PACKAGES, readManifest, ROOT } from "./packages.js";

const { values, positionals } = parseArgs({
  options: { check: { type: "boolean" } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !PACKAGES.some((each) => each.name === name));
if (unknown)
  throw new Error(`There is no package ${unknown}. Accepted: ${PACKAGES.map(({ name }) => name).join(", ")}`);

function update(file, content) {
  const target = path.join(ROOT, file);
  if (fs.existsSync(target) && fs.readFileSync(target, "utf8") === content) return;
  if (values.check) process.exitCode = 1;
  else fs.writeFileSync(target, content);
  console.log(values.check ? `${file} is out of date. Run: npm run generate` : `Wrote ${file}`);
}

/** From a git URL npm installs the root alone, and not what its workspaces need. */
function listPackagesInRoot() {
  const sorted = (entries) => Object.fromEntries(entries.sort(([a], [b]) => a.localeCompare(b, "en")));
  const foreign = (key) =>
    PACKAGES.flatMap(({ manifest }) => Object.entries(manifest[key] ?? {})).filter(
      ([name]) => !name.startsWith("@isofront/"),
    );
  // The paths go out of the installed root and back in. In a clone they lead nowhere, and npm takes the workspaces. With
  // direct ones, turbo would take every package for an input of every build, and rebuild all after any change.
  const root = readManifest(ROOT);
  const own = PACKAGES.map(({ folder, manifest }) => [manifest.name, `file:../${root.name}/${folder}`]);
  const listed = {
    dependencies: sorted([...own, ...foreign("dependencies")]),
    optionalDependencies: sorted(foreign("optionalDependencies")),
  };
  update("package.json", `${JSON.stringify({ ...root, ...listed }, null, 2)}\n`);
  const lock = JSON.parse(fs.readFileSync(path.join(ROOT, "package-lock.json"), "utf8"));
  Object.assign(lock.packages[""], listed);
  update("package-lock.json", `${JSON.stringify(lock, null, 2)}\n`);
}

function reportExports(packages, scratch) {
  const entryOf = ({ folder }) => path.join(ROOT, folder, "dist/index.d.ts");
  const compilerOptions = {
    target: "ES2023",
    module: "NodeNext",
    strict: true,
    skipLibCheck: true,
    types: ["node"],
  };
  const configOf = (each) =>
    ExtractorConfig.prepare({
      configObjectFullPath: undefined,
      packageJsonFullPath: path.join(ROOT, each.folder, "package.json"),
      configObject: {
        projectFolder: ROOT,
        mainEntryPointFilePath: entryOf(each),
        newlineKind: "lf",
        compiler: { overrideTsconfig: { compilerOptions, files: [entryOf(each)] } },
        apiReport: {
          enabled: true,
          reportFolder: scratch,
          reportTempFolder: scratch,
          includeForgottenExports: true,
        },
        messages: { extractorMessageReporting: { default: { logLevel: "none" } } },
      },
    });
  // One program for all, since loading the types of zod and Node takes longer than any report.
  const compilerState = CompilerState.create(configOf(packages[0]), {
    additionalEntryPoints: packages.map(entryOf),
  });
  for (const each of packages) {
    Extractor.invoke(configOf(each), {
      compilerState,
      localBuild: true,
      messageCallback: (message) => (message.handled = true),
    });
    const report = `${each.name}.api.md`;
    update(`${each.folder}/${report}`, fs.readFileSync(path.join(scratch, report), "utf8"));
  }
}

listPackagesInRoot();
update("docs/components.md", await componentsPage());
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "isofront-api-"));
try {
  reportExports(
    PACKAGES.filter(({ name }) => positionals.length === 0 || positionals.includes(name)),
    scratch,
  );
} finally {
  fs.rmSync(scratch, { recursive: true });
}
