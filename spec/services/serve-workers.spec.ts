import { readFileSync } from "node:fs";
import { Agent } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { scrape, useMonitoredGateway } from "../server/monitoring/fixture.js";
import { outcomeOf } from "../support/cli.js";
import { until } from "../support/serve.js";

/** Without an agent it takes a new connection, which goes to the next worker. */
async function askPid(server, agent = false) {
  const headers = { "content-type": "application/json" };
  const body = '{"query":"query Pid { pid }"}';
  return JSON.parse((await server.send({ method: "POST", headers, body, agent })).text).data.pid;
}

async function workersOf(server, count) {
  const pids = new Set();
  await until(async () => pids.add(await askPid(server)).size === count);
  return [...pids];
}

const requestsIn = (text) =>
  Number(/^bridgeflow_requests_total{operation="Pid".* (\d+)$/m.exec(text)[1]);

describe("serve --workers", () => {
  const gateway = useMonitoredGateway();

  it("replaces a worker that is killed under load, while the other goes on answering", async () => {
    const server = await gateway.start(["--workers", "2"]);
    const clients = [];
    for (let n = 0; n < 8; n++) {
      const agent = new Agent({ keepAlive: true, maxSockets: 1 });
      clients.push({ agent, pid: await askPid(server, agent), answers: 0, failures: 0 });
    }
    const [victim, survivor] = new Set(clients.map(({ pid }) => pid));
    let isLoading = true;
    const load = clients.map(async (client) => {
      while (isLoading) {
        try {
          await askPid(server, client.agent);
          client.answers++;
        } catch {
          client.failures++;
          await server.logged("is being replaced");
        }
      }
      client.agent.destroy();
    });

    try {
      await until(() => clients.every(({ answers }) => answers > 10));
      process.kill(victim, "SIGKILL");
      await server.logged(`is being replaced { worker: ${victim}, signal: 'SIGKILL' }`);
      const before = clients.map(({ answers }) => answers);
      expect(await workersOf(server, 2))
        .to.include(survivor)
        .and.not.include(victim);
      await until(() => clients.every(({ answers }, n) => answers > before[n]));
    } finally {
      isLoading = false;
      await Promise.all(load);
    }
    for (const { pid, failures } of clients) expect(failures).to.be.at.most(pid === victim ? 1 : 0);
    expect(await server.stop()).to.equal(0);
  });

  it("resets the connection that was on its way to a killed worker", async () => {
    const server = await gateway.start(["--workers", "2"]);
    const [victim, survivor] = await workersOf(server, 2);
    const outcomes = [];
    process.kill(victim as number, "SIGSTOP");
    try {
      for (let n = 0; n < 4; n++) {
        void askPid(server).then(
          (pid) => outcomes.push(pid),
          (error) => outcomes.push(error.code),
        );
      }
      await until(() => outcomes.length === 3);
    } finally {
      process.kill(victim as number, "SIGKILL");
    }
    await until(() => outcomes.length === 4);
    expect(outcomes).to.deep.equal([survivor, survivor, survivor, "ECONNRESET"]);
    expect(await server.stop()).to.equal(0);
  });

  it("sums the metrics of all, and keeps those of a worker that is silent or dead", async () => {
    const server = await gateway.start(["--workers", "2", "--metrics"]);
    const pids = [];
    for (let n = 0; n < 6; n++) pids.push(await askPid(server));
    expect(new Set(pids).size).to.equal(2);
    expect(requestsIn(await scrape(server))).to.equal(6);

    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    const asked = await askPid(server, agent);
    const other = pids.find((pid) => pid !== asked);
    const counted = async () => requestsIn((await server.send({ path: "/metrics", agent })).text);
    process.kill(other, "SIGSTOP");
    try {
      expect(await counted()).to.equal(7);
    } finally {
      process.kill(other, "SIGKILL");
    }
    await server.logged("is being replaced");
    await askPid(server, agent);
    expect(await counted()).to.equal(8);
    agent.destroy();
  });

  it("drains them all, and says each thing once", async () => {
    const server = await gateway.start(["--workers", "2", "--env", "UNSET"]);
    const pids = await workersOf(server, 2);
    const held = [];
    gateway.upstream.respond = () => (response) => held.push(response);
    const answers = Promise.all([1, 2, 3, 4].map(() => server.query("{ item { n } }")));
    await until(() => held.length === 4);
    server.signal("SIGTERM");
    await server.logged("Stopping on SIGTERM");
    for (const response of held) response.end('{"n":5}');

    expect(await answers).to.deep.equal(Array(4).fill({ data: { item: { n: 5 } } }));
    expect(await server.exited).to.equal(0);
    for (const pid of pids) expect(() => process.kill(pid, 0)).to.throw("ESRCH");
    for (const text of ["Serving", "Stopping", "--env UNSET"]) {
      expect(server.stderr.split(text), text).to.have.length(2);
    }
  });

  it("tells of each reload once, and of each broken edit", async () => {
    const server = await gateway.start(["--workers", "2", "--watch"]);
    const headers = { "content-type": "application/json" };
    const request = { method: "POST", headers, body: '{"query":"{ pid more }"}', agent: false };
    async function reloadTo(more) {
      gateway.folder.write({
        "more.graphql": "type Query { more: Int }",
        "more.bridge": `bridge Query.more { with output as o  o = ${more} }`,
      });
      const pids = new Set();
      await until(async () => {
        const { data } = JSON.parse((await server.send(request)).text);
        return data?.more === more && pids.add(data.pid).size === 2;
      });
    }

    await reloadTo(1);
    gateway.folder.write({ "more.bridge": "bridge {" });
    await server.logged("Still serving");
    // The other worker shows no sign of having met the broken file.
    await sleep(1000);
    await reloadTo(2);
    await server.stop();
    const announced = server.stderr.match(/Reloaded|Still serving/g);
    expect(announced).to.deep.equal(["Reloaded", "Still serving", "Reloaded"]);
  });

  it("fails if a worker could not finish its work", async () => {
    const server = await gateway.start(["--workers", "2", "--drain-timeout", "1"]);
    gateway.upstream.respond = () => () => {};
    server.query("{ item { n } }").catch(() => {});
    await until(() => gateway.upstream.requests.length > 0);
    expect(await server.stop()).to.equal(1);
    expect(server.stderr).to.include("with work still in flight");
  });

  it("kills a worker that hangs, and fails", async () => {
    const server = await gateway.start(["--workers", "2", "--drain-timeout", "1"]);
    const pids = await workersOf(server, 2);
    process.kill(pids[0], "SIGSTOP");
    try {
      server.signal("SIGTERM");
      await server.logged("Killed the workers that had not stopped after 7 s");
    } catch (error) {
      process.kill(pids[0], "SIGKILL");
      throw error;
    }
    expect(await server.exited).to.equal(1);
    for (const pid of pids) expect(() => process.kill(pid, 0)).to.throw("ESRCH");
  });

  it("logs the warnings of requests in every worker, also if a variable is unset", async () => {
    gateway.folder.write({
      "more.graphql": "type Query { key: String }",
      "more.bridge": `bridge Query.key {
        with context  with output as o
        o <- context.env.KEY ?? throw "No key"
      }`,
    });
    const server = await gateway.start(["--workers", "2"]);
    const headers = { "content-type": "application/json" };
    const request = { method: "POST", headers, body: '{"query":"{ pid key }"}', agent: false };
    const pids = [];
    await until(async () => {
      pids.push(JSON.parse((await server.send(request)).text).data.pid);
      return new Set(pids).size === 2;
    });
    await server.stop();
    expect(server.stderr.match(/warn: \[bridge\] field failed/g)).to.have.length(pids.length);
  });

  it("reports a mistake in the files once, and fails", async () => {
    gateway.folder.write({ "api.bridge": "bridge {" });
    const { status, stderr } = await outcomeOf(gateway.spawn(["--workers", "3"]));
    expect(status).to.equal(1);
    expect(stderr.split("api.bridge:1")).to.have.length(2);
  });

  it("keeps trying to replace a worker while the files are broken", async () => {
    const server = await gateway.start(["--workers", "2"]);
    const [victim, survivor] = await workersOf(server, 2);
    const good = readFileSync(join(gateway.folder.path, "api.bridge"));
    gateway.folder.write({ "api.bridge": "bridge {" });
    process.kill(victim, "SIGKILL");
    await server.logged("a new worker did not start");
    expect(await askPid(server)).to.equal(survivor);
    gateway.folder.write({ "api.bridge": good });
    expect(await workersOf(server, 2)).not.to.include(victim);
  });
});
