import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";

/** A stand-in for npm's registry on this machine, for our own scope. It serves what is added, and refuses uploads. */
export async function startRegistry() {
  const files = new Map();
  const uploads = [];
  const server = http.createServer(({ method, url }, response) => {
    const name = decodeURIComponent(url.split("?")[0].slice(1));
    if (method !== "GET") uploads.push(name);
    const body = method === "GET" && files.get(name);
    response.writeHead(body ? 200 : 404).end(body || '{ "error": "Not found" }');
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = `//127.0.0.1:${server.address().port}/`;
  return {
    uploads,
    /** The lines of an `.npmrc` that send our scope here. */
    npmrc: `@isofront:registry=http:${address}\n${address}:_authToken=none\n`,
    add(manifest, tarball) {
      const { name, version } = manifest;
      const dist = { tarball: `http:${address}${path.basename(tarball)}` };
      files.set(path.basename(tarball), fs.readFileSync(tarball));
      files.set(
        name,
        JSON.stringify({
          name,
          "dist-tags": { latest: version },
          versions: { [version]: { ...manifest, dist } },
        }),
      );
    },
    close: () => server.close(),
  };
}
