import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Redis } from "ioredis";
import { until } from "./serve.js";

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Gives each test of the enclosing suite a real, empty Redis on loopback, behind a password. */
export function useRedis() {
  let child;
  const redis = {
    password: "redis-p@ss/word",
    port: 0,
    url: "",
    /** After `kill`, starts it again on the same port. */
    async start(moreSettings) {
      child = await startRedisServer(redis, moreSettings);
    },
    async kill() {
      if (child?.kill("SIGKILL")) await once(child, "close");
      child = undefined;
    },
    /** Starts it anew with a second port, for TLS. Its certificate is for localhost and 127.0.0.1. */
    async addTls(folder) {
      const [certificate, key] = ["redis.crt", "redis.key"].map((name) => join(folder, name));
      const request =
        "req -x509 -nodes -days 1 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 " +
        "-subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1";
      const args = [...request.split(" "), "-out", certificate, "-keyout", key];
      execFileSync("openssl", args, { stdio: "pipe" });
      const port = await freePort();
      await redis.kill();
      await redis.start({
        "tls-port": port,
        "tls-cert-file": certificate,
        "tls-key-file": key,
        "tls-auth-clients": "no",
      });
      return { port, certificate };
    },
    pause: () => child.kill("SIGSTOP"),
    resume: () => child.kill("SIGCONT"),
    /** Sends one command on a connection of its own. */
    async call(...command) {
      const client = new Redis(redis.url);
      return client.call(...command).finally(() => client.disconnect());
    },
  };
  beforeEach(async () => {
    redis.port = await freePort();
    redis.url = `redis://:${encodeURIComponent(redis.password)}@127.0.0.1:${redis.port}`;
    await redis.start();
  });
  afterEach(() => redis.kill());
  return redis;
}

async function startRedisServer({ port, password }, moreSettings) {
  const settings = { bind: "127.0.0.1", port, requirepass: password, save: "", dir: tmpdir() };
  const args = Object.entries({ ...settings, ...moreSettings }).flatMap(([name, value]) => [
    `--${name}`,
    String(value),
  ]);
  const child = spawn("redis-server", args, { timeout: 60_000, killSignal: "SIGKILL" });
  await once(child, "spawn").catch((cause) => {
    const advice = "On Debian: apt-get install redis-server";
    throw new Error(`These tests need redis-server on the PATH. ${advice}`, { cause });
  });

  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (log += text));
  await until(() => {
    if (child.exitCode !== null) throw new Error(`redis-server did not start:\n${log}`);
    return log.includes("Ready to accept connections");
  });
  return child;
}
