import { expect } from "chai";
import { scrape, urlOf, useMonitoredGateway } from "./fixture.js";
import { OperationLabels } from "../../../lib/server/monitoring/metrics.js";

describe("serve --metrics", () => {
  const gateway = useMonitoredGateway();

  it("counts requests and calls, also for a meter provider of the user's", async () => {
    gateway.folder.write({
      "tools.mjs": `
        import api from "${urlOf("@opentelemetry/api")}";
        import sdk from "${urlOf("@opentelemetry/sdk-metrics")}";
        const exporter = new sdk.ConsoleMetricExporter();
        exporter.export = ({ scopeMetrics }, done) => {
          console.error("exported", scopeMetrics[0].metrics[0].descriptor.name);
          done({ code: 0 });
        };
        const readers = [new sdk.PeriodicExportingMetricReader({ exporter })];
        api.metrics.setGlobalMeterProvider(new sdk.MeterProvider({ readers }));
        export const pid = () => process.pid;`,
    });
    const server = await gateway.start(["--metrics"]);
    await server.query("query Good { item { n } }");
    await server.query('{ item(path: "/broken") { n } }');
    await server.query("query Unknown { nope }");

    const tool = '{bridge_tool_name="api",bridge_tool_fn="std.httpCall"}';
    expect((await scrape(server)).split("\n")).to.include.members([
      'bridgeflow_requests_total{operation="Good",kind="query"} 1',
      'bridgeflow_request_errors_total{operation="Good",kind="query"} 0',
      'bridgeflow_request_errors_total{operation="(anonymous)",kind="query"} 1',
      'bridgeflow_request_errors_total{operation="(refused)",kind="unknown"} 1',
      'bridgeflow_request_duration_seconds_count{operation="Good",kind="query"} 1',
      'bridgeflow_http_responses_total{status="200"} 3',
      `bridge_tool_calls_total${tool} 2`,
      `bridge_tool_errors_total${tool} 1`,
      `bridge_tool_duration_milliseconds_count${tool} 2`,
    ]);
    expect(await server.stop()).to.equal(0);
    expect(server.stderr).to.include("exported bridge.tool.calls");
  });

  it("has no route without the flag", async () => {
    const server = await gateway.start();
    expect((await fetch(new URL("/metrics", server.url))).status).to.equal(404);
  });

  it("bounds the names that clients choose", () => {
    const names = new OperationLabels();
    const labelFor = (name) => names.labelFor({ name, kind: "query", errors: 0 });
    expect(labelFor("a".repeat(101))).to.equal("(other)");
    const labels = Array.from({ length: 1000 }, (_, n) => labelFor(`Q${n}`));
    expect(new Set(labels).size).to.equal(201);
    expect([labelFor("Q0"), labelFor("Q999")]).to.deep.equal(["Q0", "(other)"]);
  });
});
