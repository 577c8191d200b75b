import js from "@eslint/js";
import { readdirSync } from "node:fs";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

const scoped = (folder) => readdirSync(new URL(folder, import.meta.url)).map((name) => `@isofront/${name}`);

const REPRESENTATIONS = [
  "level-set",
  "two-way-level-set",
  "conservative-level-set",
  "non-local-level-set",
  "dg",
  "fem",
  "finite-volume",
  "front-tracking",
  "semi-implicit",
];
const PHYSICS = [
  "navier-stokes",
  "cut-cell",
  "stokes",
  "prescribed-motion",
  "ghost-fluid",
  "incompressible",
  "scalar-transport",
  "phase-change",
  "groundwater",
  "nonlinear-diffusion",
  "euler",
];
const USES_NODE = ["packages/cli/src/**", "packages/stencil/src/node/**", "plugins/{io,mpi,report}/src/**"];

const PLUGINS = scoped("plugins");
const CLI = "@isofront/cli";
const named = (names) => names.map((name) => `@isofront/${name}`);
const sources = (names) => names.map((name) => `plugins/${name}/src/**`);

/** Imports point one way: examples → cli → plugins → packages → kernel. */
function forbid(files, group, message) {
  const patterns = [
    { group, message },
    { regex: "^@isofront/[^/]+/|/(src|dist)/", message: "Use another package through its public exports." },
  ];
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

export default defineConfig(
  { ignores: ["**/dist", "docs/api", "coverage", "results"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ["**/*.js"],
    languageOptions: {
      globals: { console: "readonly", process: "readonly", URL: "readonly", Buffer: "readonly" },
    },
  },
  { files: ["examples/playground/test/**"], languageOptions: { globals: { document: "readonly" } } },
  {
    files: ["*/*/src/**/*.ts"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/unbound-method": "off",
    },
  },
  forbid(["packages/*/src/**"], [...PLUGINS, CLI], "A package does not import a plugin or the command."),
  forbid(["packages/kernel/src/**"], ["@isofront/*"], "The kernel imports no other part."),
  forbid(
    ["packages/cli/src/**"],
    named([...REPRESENTATIONS, ...PHYSICS]),
    "The command loads methods on demand.",
  ),
  forbid(["plugins/*/src/**"], [CLI], "A plugin does not import the command."),
  forbid(sources(REPRESENTATIONS), [CLI, ...named(PHYSICS)], "A representation does not import a physics."),
  forbid(sources(PHYSICS), [CLI, ...named(REPRESENTATIONS)], "A physics does not import a representation."),
  {
    files: ["{packages,plugins}/*/src/**"],
    ignores: USES_NODE,
    rules: {
      "@typescript-eslint/no-restricted-imports": [
        "error",
        { patterns: [{ group: ["node:*"], message: "This runs in browsers too." }] },
      ],
      "no-restricted-globals": ["error", "process", "Buffer"],
    },
  },
  { files: ["*/*/src/**"], rules: { "no-eval": "error", "no-new-func": "error" } },
);
