import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { bestOf, execute, figure } from "./measurement.js";

const INPUT = fileURLToPath(new URL("../peers/hysing1.gfs", import.meta.url));

/** What Gerris took on the machine on which the quoted figures of other codes were measured. */
export const QUOTED_GERRIS_SECONDS = 22.9;

/** Debian links Gerris to Open MPI. These let it start without a launcher. */
const LONE_PROCESS = { OMPI_MCA_ess_singleton_isolated: "1", OMPI_MCA_btl: "self", OMPI_MCA_pml: "ob1" };

function timeGerris(): number | undefined {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "isofront-gerris-"));
  try {
    return bestOf(2, () =>
      execute("gerris2D", ["-DLEVEL=5", INPUT], { cwd, env: { ...process.env, ...LONE_PROCESS } }),
    );
  } catch (error) {
    console.error(
      `${(error as Error).message}\nTo time it, install Debian's gerris, libgfs-dev, m4, pkg-config and gcc.`,
    );
    return undefined;
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
}

let measured: { seconds: number | undefined } | undefined;

/** Gerris's time for the rising bubble at h = 1/64 in this sitting, or `undefined` if it does not run here. */
export function gerrisSeconds(): number | undefined {
  return (measured ??= { seconds: timeGerris() }).seconds;
}

/** A time from the machine of the quoted figures, as it would be here. */
export function scaledSeconds(quoted: number): { seconds: number; text: string } {
  const gerris = gerrisSeconds();
  const seconds = (quoted * (gerris ?? QUOTED_GERRIS_SECONDS)) / QUOTED_GERRIS_SECONDS;
  return { seconds, text: `${figure(seconds, "s")}, quoted and ${gerris ? "" : "not "}scaled` };
}
