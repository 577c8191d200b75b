import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { Refusal } from "@isofront/case-file";
import { catalogue } from "../catalogue.js";
import { MANIFEST } from "../manifest.js";
import { locateOwn } from "../plugin-loading.js";

const TEMPLATES = fileURLToPath(new URL("../templates", import.meta.url));
const PLUGIN_FILES = ["README.md", "case.yaml", "tsconfig.json", "src/index.ts", "test/conformance.test.js"];
const TEST_PACKAGES = ["cli", "grid", "kernel", "level-set", "testkit"];

function template(file: string, words: Record<string, string>): string {
  const text = fs.readFileSync(path.join(TEMPLATES, file), "utf8");
  return text.replace(/\b[A-Z]{4,}\b/g, (word) => words[word] ?? word);
}

function create(target: string, files: Record<string, string>): void {
  if (fs.existsSync(target)) throw new Refusal(`${target} exists already. Choose another name`);
  try {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(target, name)), { recursive: true });
      fs.writeFileSync(path.join(target, name), content, { flag: "wx" });
    }
  } catch (error) {
    throw new Refusal(`${target} could not be written: ${(error as Error).message}`);
  }
}

export function newCase(name: string): void {
  const file = /\.ya?ml$/i.test(name) ? name : `${name}.yaml`;
  create(file, { "": template("case.yaml", { NAME: path.parse(file).name }) });
  console.log(`Wrote ${file}. Run it with: npx isofront run ${file}`);
}

/** From a clone or a git URL, the packages beside the command; otherwise those of the registry. */
function versionOf(name: string, plugin: string): string {
  const entry = locateOwn(`@isofront/${name}`);
  const folder = entry && path.resolve(entry, "../..");
  if (!folder || path.basename(path.dirname(folder)) === "@isofront") return MANIFEST.kernelRange;
  return `file:${path.relative(plugin, folder).replaceAll("\\", "/")}`;
}

export function newPlugin(folder: string): void {
  const name = path.basename(folder);
  const type = name.replace(/^isofront-(plugin-)?/, "");
  if (!/^[a-z][a-z\d]*(-[a-z\d]+)*$/.test(type))
    throw new Refusal(`"${name}": expected small letters, digits and hyphens, such as wet-etching`);
  if (catalogue(".").types("physics").includes(type))
    throw new Refusal(`Isofront has a physics of type ${type} already. Choose another name`);
  const identifier = `${type}-physics`.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  const words = { NAME: name, TYPE: type, IDENTIFIER: identifier };
  const manifest = {
    name,
    version: "0.1.0",
    type: "module",
    keywords: ["isofront-plugin"],
    exports: { ".": { types: "./dist/index.d.ts", default: "./dist/index.js" } },
    files: ["dist"],
    scripts: { build: "tsc", test: "tsc && node --test" },
    dependencies: { zod: MANIFEST.zodRange },
    peerDependencies: { "@isofront/kernel": MANIFEST.kernelRange },
    devDependencies: {
      ...Object.fromEntries(TEST_PACKAGES.map((each) => [`@isofront/${each}`, versionOf(each, folder)])),
      typescript: "^6.0.3",
    },
  };
  create(folder, {
    ...Object.fromEntries(PLUGIN_FILES.map((file) => [file, template(`plugin/${file}`, words)])),
    "package.json": `${JSON.stringify(manifest, null, 2)}\n`,
    ".gitignore": "node_modules/\ndist/\nresults/\n",
  });
  console.log(`Wrote ${folder}. In it, run: npm install && npm test && npx isofront run case.yaml`);
}
