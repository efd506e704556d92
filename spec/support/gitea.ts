import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { outcomeOf } from "./cli.js";
import { startProcess } from "./processes.js";
import { freePort } from "./redis.js";
import { until } from "./serve.js";

const settingsFor = (port) => `
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
OFFLINE_MODE = true
DISABLE_SSH = true

[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = WAL

[security]
INSTALL_LOCK = true

[cron.update_checker]
ENABLED = false

[log]
LEVEL = Warn
`;

/**
 * Gives the enclosing suite a real Gitea on loopback, with the users `admin` and `member`.
 * It takes seconds to start, so the tests share it, and each should use names of its own.
 */
export function useGitea() {
  let folder;
  let child;
  const gitea = {
    /** The base of the REST API. */
    apiUrl: "",
    tokens: { admin: "", member: "" },
    /** Calls the API as `admin`, and insists on a 2xx. */
    async call(method, path, body) {
      const response = await fetch(gitea.apiUrl + path, {
        method,
        headers: {
          authorization: `token ${gitea.tokens.admin}`,
          "content-type": "application/json",
        },
        body: JSON.stringify(body),
      });
      const text = await response.text();
      if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${text}`);
      return text ? JSON.parse(text) : null;
    },
  };

  before(async () => {
    folder = mkdtempSync(join(tmpdir(), "bridgeflow-gitea-"));
    const port = await freePort();
    gitea.apiUrl = `http://127.0.0.1:${port}/api/v1`;
    const start = install(folder, port);
    await run(start, ["migrate"]);
    gitea.tokens.admin = await addUser(start, "admin", "--admin");
    gitea.tokens.member = await addUser(start, "member");
    child = await start(["web"]);
    await untilReady(child, gitea.apiUrl);
  });
  after(async () => {
    if (child?.kill("SIGKILL")) await once(child, "close");
    if (folder) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  });
  return gitea;
}

/** Makes `folder` the home of a Gitea, and gives a function that starts its commands. */
function install(folder, port) {
  const config = join(folder, "app.ini");
  writeFileSync(config, settingsFor(port));

  // Gitea does not run as root.
  const account = process.getuid?.() === 0 ? accountOf("nobody") : undefined;
  if (account) for (const path of [folder, config]) chownSync(path, account.uid, account.gid);

  // The rest of the environment could point it at the developer's own Gitea or git settings.
  const env = { PATH: process.env.PATH, HOME: folder, GITEA_WORK_DIR: folder };
  const options = { cwd: folder, env, ...account };
  return async (args) => {
    const child = startProcess("gitea", ["--config", config, ...args], options);
    await once(child, "spawn").catch((cause) => {
      const where = account ? "on the PATH, where the user nobody can run it" : "on the PATH";
      const advice = "Run micromamba create -p DIR -c conda-forge gitea, and add DIR/bin to it.";
      throw new Error(`These tests need gitea ${where}. ${advice}`, { cause });
    });
    return child;
  };
}

function accountOf(name) {
  const id = (flag) => Number(execFileSync("id", [flag, name], { encoding: "utf8" }));
  return { uid: id("-u"), gid: id("-g") };
}

async function run(start, args) {
  const { status, stdout, stderr } = await outcomeOf(await start(args));
  if (status !== 0) throw new Error(`gitea ${args.join(" ")} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** Resolves to the new user's access token. */
async function addUser(start, name, ...flags) {
  const output = await run(start, [
    ...["admin", "user", "create", "--username", name, "--email", `${name}@example.com`],
    ...["--password", randomUUID(), "--must-change-password=false", "--access-token", ...flags],
  ]);
  const token = /\b[0-9a-f]{40}\b/.exec(output)?.[0];
  if (!token) throw new Error(`gitea gave no access token:\n${output}`);
  return token;
}

async function untilReady(child, apiUrl) {
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (log += text));
  await until(
    async () => {
      if (child.exitCode !== null) throw new Error(`gitea did not start:\n${log}`);
      const response = await fetch(`${apiUrl}/version`).catch(() => undefined);
      await response?.body?.cancel();
      return response?.ok;
    },
    () => `gitea to answer:\n${log}`,
  );
}
