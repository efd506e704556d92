import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { runCli, startCli, useScratchFolder } from "../support/cli.js";
import { compiledPackage } from "../support/compiled.js";
import { bridgeText } from "../support/engine.js";
import { freePort } from "../support/redis.js";
import { startServe, until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";

const BRIDGE = bridgeText(`with std.httpCall as api
  with context
  api.baseUrl <- context.env.API_URL
  o <- api.client`);
const CA = ["--upstream-ca", "server.crt"];
const IDENTITY = ["--upstream-cert", "client.crt", "--upstream-key", "client.key"];

describe("reaching upstreams", () => {
  const folder = useScratchFolder({ shared: true });
  const read = (name) => readFileSync(join(folder.path, name), "utf8");
  const openssl = (line) =>
    execFileSync("openssl", line.split(" "), { cwd: folder.path, stdio: "pipe" });
  let secure, secureUrl, plain, proxy, proxyUrl, proxyLog;

  before(async () => {
    for (const name of ["server", "client"]) {
      openssl(
        "req -x509 -nodes -days 1 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 " +
          `-subj /CN=${name} -addext subjectAltName=IP:127.0.0.1 -out ${name}.crt -keyout ${name}.key`,
      );
    }
    openssl("pkey -in client.key -aes128 -passout pass:hunter2 -out locked.key");
    folder.write({ "q.bridge": BRIDGE, "q.graphql": "type Query { q: String }" });

    const identity = { cert: read("server.crt"), key: read("server.key") };
    secure = createServer(
      { ...identity, ca: read("client.crt"), requestCert: true },
      (req, res) => {
        res.setHeader("content-type", "application/json");
        res.end(JSON.stringify({ client: req.socket.getPeerCertificate().subject.CN }));
      },
    );
    await once(secure.listen(0, "127.0.0.1"), "listening");
    secureUrl = `https://127.0.0.1:${secure.address().port}`;
  });
  after(() => secure.close());

  beforeEach(async () => {
    plain = await startUpstream(() => ({ json: { client: "anyone" } }));
    const port = await freePort();
    proxyUrl = `http://gateway:hunter2@127.0.0.1:${port}`;
    folder.write({
      "proxy.conf": `Listen 127.0.0.1\nPort ${port}\nBasicAuth gateway hunter2
ConnectPort ${secure.address().port}\n`,
    });
    proxy = spawn("tinyproxy", ["-d", "-c", "proxy.conf"], { cwd: folder.path, timeout: 60_000 });
    await once(proxy, "spawn").catch((cause) => {
      const advice = "On Debian: apt-get install tinyproxy-bin";
      throw new Error(`These tests need tinyproxy on the PATH. ${advice}`, { cause });
    });
    proxyLog = "";
    proxy.stdout.on("data", (text) => (proxyLog += text));
    await proxyLogged("Accepting connections");
  });
  afterEach(async () => {
    await plain.close();
    if (proxy.kill("SIGKILL")) await once(proxy, "close");
  });

  function proxyLogged(text) {
    return until(
      () => proxyLog.includes(text),
      () => `"${text}" in:\n${proxyLog}`,
    );
  }
  const settings = (url, env) => ({
    cwd: folder.path,
    env: { API_URL: url, no_proxy: undefined, NO_PROXY: undefined, ...env },
  });
  const run = (url, flags, env) =>
    runCli(["run", "q.bridge", "--env", "API_URL", ...flags], settings(url, env));

  it("shows a client certificate to an upstream that demands one", async () => {
    expect(await run(secureUrl, [...CA, ...IDENTITY])).to.include({ stdout: '"client"\n' });
    expect((await run(secureUrl, CA)).stderr).to.include(`GET ${secureUrl}/ failed`);
    expect((await run(secureUrl, IDENTITY)).stderr).to.include("self-signed certificate");
  });

  describe("after a redirect", () => {
    const redirectTo = (location) =>
      (plain.respond = () => ({ status: 302, headers: { location } }));

    it("shows the certificate to the same host on HTTPS", async () => {
      redirectTo(secureUrl);
      expect(await run(plain.url, [...CA, ...IDENTITY])).to.include({ stdout: '"client"\n' });
    });

    it("shows none to another origin, on either transport or through a proxy", async () => {
      const library = pathToFileURL(`${compiledPackage()}/dist/index.js`);
      folder.write({
        "fetch.mjs": `import { createHttpCall } from "${library}";
          export const std = { httpCall: createHttpCall() };`,
      });
      const identity = { cert: read("server.crt"), key: read("server.key") };
      const shown = [];
      const partner = createServer(
        { ...identity, requestCert: true, rejectUnauthorized: false },
        (req, res) => {
          shown.push(req.socket.getPeerCertificate().subject?.CN);
          res.writeHead(302, { location: secureUrl }).end();
        },
      );
      await once(partner.listen(0, "127.0.0.1"), "listening");
      const { port } = partner.address();
      try {
        for (const flags of [[], ["--tools", "fetch.mjs"], ["--proxy", proxyUrl]]) {
          const env = { NO_PROXY: `127.0.0.1:${port}` };
          const outcome = await run(
            `https://127.0.0.1:${port}`,
            [...CA, ...IDENTITY, ...flags],
            env,
          );
          // It hangs up on whoever has no certificate.
          expect(outcome.stderr).to.include(`GET ${secureUrl}/ failed`);
        }
        expect(shown).to.eql(["client", "client", "client"]);
      } finally {
        partner.close();
      }
    });
  });

  it("still trusts what Node trusts", async () => {
    const flags = ["--upstream-ca", "client.crt", ...IDENTITY];
    const outcome = await run(secureUrl, flags, { NODE_EXTRA_CA_CERTS: "server.crt" });
    expect(outcome).to.include({ stdout: '"client"\n' });
  });

  it("forwards plain HTTP through the proxy, whose password goes no further", async () => {
    expect(await run(plain.url, ["--proxy", proxyUrl])).to.include({ stdout: '"anyone"\n' });
    expect(plain.requests[0].headers.via).to.include("tinyproxy");
    expect(plain.requests[0].headers).not.to.have.property("proxy-authorization");
  });

  it("goes straight to the hosts in NO_PROXY", async () => {
    await run(plain.url, ["--proxy", proxyUrl], { NO_PROXY: "localhost,127.0.0.1" });
    expect(plain.requests[0].headers).not.to.have.property("via");
  });

  it("tells of a refusal by the proxy, without the password", async () => {
    for (const url of [plain.url, secureUrl]) {
      const { stderr } = await run(url, ["--proxy", proxyUrl.replace("hunter2", "hunter3")]);
      expect(stderr)
        .to.match(/\b40[17]\b/)
        .and.not.include("hunter");
    }
    expect(plain.requests).to.have.length(0);
  });

  it("serves through a tunnel, with the certificate, set up by variables", async () => {
    const env = {
      BRIDGEFLOW_ENV: "API_URL",
      BRIDGEFLOW_PROXY: proxyUrl,
      BRIDGEFLOW_UPSTREAM_CA: "server.crt",
    };
    const server = await startServe([".", ...IDENTITY], settings(secureUrl, env));
    try {
      expect(await server.query("{ q }")).to.deep.equal({ data: { q: "client" } });
      await proxyLogged(`CONNECT ${new URL(secureUrl).host}`);
    } finally {
      await server.stop();
    }
  });

  it("does the same in the playground", async () => {
    const flags = ["--port", "0", "--env", "API_URL", "--proxy", proxyUrl, ...CA, ...IDENTITY];
    const child = startCli(["playground", "q.bridge", ...flags], settings(secureUrl));
    let stderr = "";
    child.stderr.on("data", (text) => (stderr += text));
    try {
      const origin = await until(() => /is at (\S+)\/\n/.exec(stderr)?.[1]);
      const files = [{ filename: "q.bridge", text: BRIDGE }];
      const response = await fetch(`${origin}/run`, {
        method: "POST",
        headers: { "content-type": "application/json", origin },
        body: JSON.stringify({ files, operation: "Query.q", fields: [], input: "", parent: "" }),
      });
      expect(await response.json()).to.include({ data: '"client"' });
      await proxyLogged("CONNECT 127.0.0.1");
    } finally {
      child.kill();
    }
  });

  const mistakes = {
    "--proxy gateway:hunter2@127.0.0.1:1": "--proxy is invalid. Give an http or https URL",
    "--proxy http://gateway:hunter2%@127.0.0.1:1": "Percent-encode",
    "--upstream-ca client.key": "--upstream-ca: client.key holds no certificate",
    "--upstream-ca absent.crt": "--upstream-ca: Cannot read absent.crt",
    "--upstream-cert client.crt": "go together",
    "--upstream-cert client.crt --upstream-key server.key": "is not the key of",
    "--upstream-cert client.crt --upstream-key client.crt": "holds no private key",
    "--upstream-cert client.crt --upstream-key locked.key": "has a passphrase",
  };
  for (const [flags, cause] of Object.entries(mistakes)) {
    it(`refuses ${flags}`, async () => {
      const { status, stderr } = await run(plain.url, flags.split(" "));
      expect(stderr)
        .to.include(cause)
        .and.not.match(/hunter2|BEGIN/);
      expect(status).to.equal(1);
    });
  }
});
