import { createRequire } from "node:module";

const { version, dependencies } = createRequire(import.meta.url)("../package.json") as {
  version: string;
  dependencies: Record<string, string>;
};
const kernelMajor = Number(/\d+/.exec(dependencies["@isofront/kernel"]));

/** The command's own version, and the ranges that a new plugin starts with. */
export const MANIFEST = {
  version,
  zodRange: dependencies.zod,
  /** Before 1.0 a caret would shut out the next minor release. */
  kernelRange: kernelMajor === 0 ? ">=0.1.0 <1" : `^${kernelMajor}.0.0`,
};
