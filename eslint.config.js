import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";
import { LAYERS, PACKAGES } from "./.ci/packages.js";

const SOURCES = ["{packages/*,plugins/*/*}/src/**"];
const EXAMPLES = ["examples/*/src/**"];
const USES_NODE = [
  "packages/cli/src/**",
  "packages/stencil/src/node/**",
  "plugins/{outputs/io,outputs/report,meshes/mpi}/src/**",
];
const CLI = "@isofront/cli";

const packagesOf = (layers) =>
  PACKAGES.filter(({ layer }) => layers.includes(layer)).map(({ manifest }) => manifest.name);

function forbid(files, group, message) {
  const patterns = [
    { group, message },
    {
      regex: "^@isofront/[^/]+/(?!internal$)|/(src|dist)/",
      message: "Use another package through its main entry, or its internal one.",
    },
  ];
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

/** A plugin imports no later layer. Nor does a physics import a representation: the two meet only in the kernel. */
function layerRule(layer, place) {
  const barred = [...LAYERS.slice(place + 1), ...(layer === "physics" ? ["representations"] : [])];
  const message = `A plugin in ${layer} imports nothing from ${[...barred, "the command"].join(", ")}.`;
  return forbid([`plugins/${layer}/*/src/**`], [CLI, ...packagesOf(barred)], message);
}

export default defineConfig(
  { ignores: ["**/dist", "docs/api", "coverage", "results", "**/test/fixtures"] },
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
    files: [...SOURCES, ...EXAMPLES].map((folder) => `${folder}/*.ts`),
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/unbound-method": "off",
    },
  },
  forbid(
    ["packages/*/src/**"],
    [...packagesOf(LAYERS), CLI],
    "A package does not import a plugin or the command.",
  ),
  forbid(["packages/kernel/src/**"], ["@isofront/*"], "The kernel imports no other part."),
  forbid(
    ["packages/cli/src/**"],
    packagesOf(["representations", "physics", "combined"]),
    "The command loads methods on demand.",
  ),
  ...LAYERS.map(layerRule),
  forbid(
    ["examples/plugin-*/src/**"],
    ["@isofront/*/internal"],
    "An example of a plugin uses only what a third party may.",
  ),
  {
    files: SOURCES,
    ignores: USES_NODE,
    rules: {
      "@typescript-eslint/no-restricted-imports": [
        "error",
        { patterns: [{ group: ["node:*"], message: "This runs in browsers too." }] },
      ],
      "no-restricted-globals": ["error", "process", "Buffer"],
    },
  },
  { files: [...SOURCES, ...EXAMPLES], rules: { "no-eval": "error", "no-new-func": "error" } },
);
