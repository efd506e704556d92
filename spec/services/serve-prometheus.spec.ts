import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect } from "chai";
import { useMonitoredGateway } from "../server/monitoring/fixture.js";
import { until } from "../support/serve.js";

describe("serve --metrics, scraped by Prometheus", () => {
  const gateway = useMonitoredGateway();

  /** Runs `use` with a function that gives the value of a PromQL expression. */
  async function withPrometheus(target, use) {
    const job = { job_name: "bridgeflow", static_configs: [{ targets: [target] }] };
    const config = { global: { scrape_interval: "1s" }, scrape_configs: [job] };
    gateway.folder.write({ "prometheus.yml": JSON.stringify(config) });
    const flags = [
      "--config.file=prometheus.yml",
      "--storage.tsdb.path=data",
      "--web.listen-address=127.0.0.1:0",
    ];
    const child = spawn("prometheus", flags, { cwd: gateway.folder.path, timeout: 55_000 });
    await once(child, "spawn");
    const closed = once(child, "close");
    let said = "";
    child.stderr.setEncoding("utf8").on("data", (chunk) => (said += chunk));
    try {
      const address = await until(
        () => said.includes("Server is ready") && /"Listening on" address=(\S+)/.exec(said)?.[1],
        () => `Prometheus, which said:\n${said}`,
      );
      await use(async (query) => {
        const url = `http://${address}/api/v1/query?${new URLSearchParams({ query })}`;
        return Number((await (await fetch(url)).json()).data.result[0]?.value[1]);
      });
    } finally {
      child.kill("SIGKILL");
      await closed;
    }
  }

  for (const flags of [[], ["--workers", "2"]]) {
    it(`gives requests, errors, durations and calls ${flags.join(" ")}`, async () => {
      const server = await gateway.start(["--metrics", ...flags]);
      await withPrometheus(new URL(server.url).host, async (valueOf) => {
        const paths = ["/item", "/item", "/item", "/broken"];
        const query = "query Item($path: String) { item(path: $path) { n } }";
        await Promise.all(paths.map((path) => server.query(query, { path })));
        await until(async () => (await valueOf("bridgeflow_requests_total")) === 4);

        expect(await valueOf("up")).to.equal(1);
        expect(await valueOf('bridgeflow_request_errors_total{operation="Item"}')).to.equal(1);
        expect(await valueOf('bridge_tool_calls_total{bridge_tool_name="api"}')).to.equal(4);
        expect(await valueOf("bridge_tool_errors_total")).to.equal(1);
        for (const name of [
          "bridgeflow_request_duration_seconds",
          "bridge_tool_duration_milliseconds",
        ]) {
          expect(await valueOf(`${name}_bucket{le="+Inf"}`)).to.equal(4);
          expect(await valueOf(`histogram_quantile(0.5, ${name}_bucket)`)).to.be.above(0);
        }
      });
    });
  }
});
