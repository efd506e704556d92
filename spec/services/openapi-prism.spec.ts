// Prism reads the same descriptions as the importer, and judges the gateway's requests by them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect } from "chai";
import { createHttpCall, std } from "../../lib/index.js";
import { calls, contextWith, grantToken, LONG } from "../openapi/calls.js";
import { descriptionFile, imported } from "../openapi/gateway.js";
import { useScratchFolder } from "../support/cli.js";
import { until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";

const besidePrism = createRequire(new URL("prism/package.json", import.meta.url));

async function startPrism(file) {
  const script = besidePrism.resolve("@stoplight/prism-cli/dist/index.js");
  const args = [script, "mock", "--host", "127.0.0.1", "--port", "0", file];
  const child = spawn(process.execPath, args, { timeout: 120_000 });
  const closed = once(child, "close");
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (log += chunk));
  const url = await until(
    () => /listening on (http:\S+\d)/.exec(log)?.[1],
    () => `Prism in:\n${log}`,
  );
  return { url, stop: () => child.kill() && closed };
}

/** Prism takes int64 to end at 2^53. */
const withinPrismsRange = (cases) =>
  JSON.parse(JSON.stringify(cases).replaceAll(LONG, String(Number.MAX_SAFE_INTEGER)));

/** Calls that each description forbids, though GraphQL's types allow them. */
const wrongCalls = {
  shop: [`mutation { createItem(input: { displayName: "a", stars: 6 }) { stars } }`, 422],
  vault: ["{ byHeader }", 401],
  depot: ["{ crates(ids: [1]) { shelfMark } }", 401],
};

for (const [name, cases] of Object.entries(calls)) {
  describe(`Prism, given ${name}.yaml`, () => {
    const folder = useScratchFolder({ shared: true });
    let prism, tokenServer, ask, verdicts;

    async function judged(url, init) {
      // Prism 5.14 crashes on a bare comma in a path, and splits a list at an encoded one.
      const response = await fetch(
        url.replace(/^[^?]*/, (path) => path.replaceAll(",", "%2C")),
        init,
      );
      if (new URL(url).origin !== prism.url) return response;
      const violations = JSON.parse(response.headers.get("sl-violations") ?? "[]");
      const complaints = violations.filter(({ location }) => location[0] === "request");
      verdicts.push({ status: response.status, complaints, body: await response.clone().text() });
      return response;
    }

    before(async () => {
      prism = await startPrism(descriptionFile(name));
      tokenServer = await startUpstream(grantToken);
      ask = await imported(descriptionFile(name), {
        out: join(folder.path, name),
        baseUrl: prism.url,
        tools: { std: { ...std, httpCall: createHttpCall(judged) } },
      });
    });
    beforeEach(() => (verdicts = []));
    after(() => Promise.all([prism?.stop(), tokenServer?.close()]));

    it("is asked about every operation", () => {
      const called = Object.values(cases).map(({ query }) => /\{ (\w+)/.exec(query)[1]);
      const fields = ask.operations.map(({ field }) => field.split(".")[1]);
      expect([...new Set(called)]).to.have.members(fields);
    });

    for (const [title, { query, variables }] of Object.entries(withinPrismsRange(cases))) {
      it(`accepts ${title}`, async () => {
        const { errors } = await ask(query, variables, contextWith(tokenServer));
        expect(verdicts, errors?.[0].message).to.have.length(1);
        expect(verdicts[0].complaints.map(({ message }) => message)).to.deep.equal([]);
        expect(verdicts[0].status, verdicts[0].body).to.be.within(200, 299);
      });
    }

    it("refuses a wrong request", async () => {
      const [query, status] = wrongCalls[name];
      await ask(query);
      expect(verdicts.map((verdict) => verdict.status)).to.deep.equal([status]);
    });
  });
}
