import { z } from "zod";

/** An option that names the scalar which a physics solves for. */
export function scalarName(byDefault: string): z.ZodDefault<z.ZodString> {
  return z
    .string()
    .regex(/^\p{L}[\p{L}\d_]*$/u, "expected a name of letters and digits")
    .default(byDefault)
    .describe("That of its field and its columns.");
}
