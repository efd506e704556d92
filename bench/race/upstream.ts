// The REST service behind every server: nginx with static files, which nobody may cache.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { posts, users } from "./blog.js";
import { LOAD_CORE, scratch, start } from "./processes.js";

/** Each server names it too. */
const PORT = 3000;

/** It stands in for a collector of traces too, and logs each export here. */
export const COLLECTOR = { url: `http://127.0.0.1:${PORT}`, log: join(scratch, "exports.log") };

const CONFIG = `
daemon off;
master_process off;
pid ${scratch}/nginx.pid;
error_log ${scratch}/nginx.log;
worker_rlimit_nofile 30000;
events { worker_connections 20000; }
http {
  access_log off;
  default_type application/json;
  keepalive_requests 100000000;
  open_file_cache max=100;
  etag off;
  server {
    listen 127.0.0.1:${PORT} backlog=4096;
    root ${scratch};
    add_header cache-control no-store;
    location = /count { stub_status; }
    location = /v1/traces { client_max_body_size 0; access_log ${COLLECTOR.log}; return 200; }
  }
}`;

export async function startUpstream(): Promise<void> {
  const publish = (path: string, value: unknown): void =>
    writeFileSync(join(scratch, path), JSON.stringify(value, null, 2));
  publish("posts", posts);
  mkdirSync(join(scratch, "users"));
  for (const user of users) publish(`users/${user.id}`, user);

  const config = join(scratch, "nginx.conf");
  writeFileSync(config, CONFIG);
  await start(LOAD_CORE, PORT, ["nginx", "-c", config]);
}

export async function upstreamCallsSoFar(): Promise<number> {
  const status = await (await fetch(`http://127.0.0.1:${PORT}/count`)).text();
  // Connections accepted, connections handled, requests.
  return Number(/\d+ \d+ (\d+)/.exec(status)![1]);
}
