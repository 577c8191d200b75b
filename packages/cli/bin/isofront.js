#!/usr/bin/env node
import { main } from "../dist/index.js";

// A reader that has gone, as `head` or a closed terminal does, is no reason to fail.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (!["EPIPE", "EIO", "ERR_STREAM_DESTROYED"].includes(error.code)) throw error;
  });
}

process.exitCode = await main(process.argv.slice(2));
