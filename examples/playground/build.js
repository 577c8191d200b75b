// Builds the playground as static files in dist.
import fs from "node:fs";
import path from "node:path";
import { build } from "rolldown";

const here = (...names) => path.join(import.meta.dirname, ...names);

fs.rmSync(here("dist"), { recursive: true, force: true });
for (const name of ["page", "worker"]) {
  await build({
    input: here(`src/${name}.ts`),
    platform: "browser",
    logLevel: "warn",
    output: { file: here(`dist/${name}.js`), minify: true, codeSplitting: false },
  });
}

const cases = here("../cases");
fs.cpSync(cases, here("dist/cases"), { recursive: true });
const examples = fs.readdirSync(cases).flatMap((file) => /^(.*)\.yaml$/.exec(file)?.[1] ?? []);
const { dependencies } = JSON.parse(fs.readFileSync(here("package.json"), "utf8"));
const own = await Promise.all(
  Object.keys(dependencies).flatMap((name) => (name.startsWith("@isofront/") ? import(name) : [])),
);
const representations = own
  .flatMap((module) => module.default ?? [])
  .flatMap(({ declaration: { kind, type } }) => (kind.name === "interface" ? type : []));
const list = (id, names) => [
  `<select id="${id}">`,
  (tag) => tag + names.map((name) => `<option>${name}</option>`).join(""),
];
const page = fs.readFileSync(here("index.html"), "utf8");
fs.writeFileSync(
  here("dist/index.html"),
  page.replace(...list("example", examples)).replace(...list("representation", representations.sort())),
);
