import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { delimiter, join } from "node:path";
import { startProcess } from "../support/processes.js";
import { freePort } from "../support/redis.js";
import { until } from "../support/serve.js";

const TEMPORARY = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];

/** As many a CDN, it goes by the URL alone and ignores `Vary`, so only Cache-Control protects. */
function configuration(port, origin) {
  return `daemon off;
    ${userInfo().uid === 0 ? "user root;" : ""}
    pid nginx.pid;
    events {}
    http {
      access_log off;
      ${TEMPORARY.map((kind) => `${kind}_temp_path ${kind};`).join(" ")}
      proxy_cache_path cache keys_zone=answers:1m;
      server {
        listen 127.0.0.1:${port};
        location / {
          proxy_pass ${origin};
          proxy_cache answers;
          proxy_ignore_headers Vary;
          add_header X-Cache $upstream_cache_status always;
        }
      }
    }`;
}

/** Starts a caching nginx on loopback, with its files in `folder`. */
export async function startNginx(folder, origin) {
  const port = await freePort();
  writeFileSync(join(folder, "nginx.conf"), configuration(port, origin));
  // Debian keeps it off an ordinary user's PATH.
  const env = { PATH: [process.env.PATH, "/usr/sbin"].join(delimiter) };
  const child = startProcess("nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { env });
  await once(child, "spawn").catch((cause) => {
    throw new Error("These tests need nginx. On Debian: apt-get install nginx-light", { cause });
  });
  const closed = once(child, "close");
  let log = "";
  child.stderr.on("data", (text) => (log += text));

  const url = `http://127.0.0.1:${port}`;
  await until(() => {
    if (child.exitCode !== null) throw new Error(`nginx did not start:\n${log}`);
    return fetch(`${url}/health`).then(
      (response) => response.text().then(() => true),
      () => false,
    );
  });
  function stop() {
    child.kill();
    return closed;
  }
  return { url, stop };
}
