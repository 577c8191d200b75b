// Serves dist on this machine alone. Any other server of static files will do as well.
import fs from "node:fs";
import { createServer } from "node:http";
import path from "node:path";

const ROOT = path.join(import.meta.dirname, "dist");
const TYPES = { ".html": "text/html", ".js": "text/javascript" };
const files = new Set(fs.readdirSync(ROOT, { recursive: true }).filter((name) => path.extname(name)));

const server = createServer(({ url }, response) => {
  const name = path.normalize(url.split("?")[0].slice(1) || "index.html");
  if (!files.has(name)) return response.writeHead(404).end();
  response.writeHead(200, { "content-type": TYPES[path.extname(name)] ?? "application/octet-stream" });
  response.end(fs.readFileSync(path.join(ROOT, name)));
});
server.on("error", ({ message }) => {
  console.error(`The playground cannot be served: ${message}. Set PORT to another number.`);
  process.exitCode = 1;
});
server.listen(Number(process.env.PORT ?? 8080), "127.0.0.1", () =>
  console.log(`The playground is at http://127.0.0.1:${server.address().port}/`),
);
