import { expect } from "chai";
import { urlOf, useMonitoredGateway } from "../server/monitoring/fixture.js";
import { startUpstream } from "../support/upstream.js";

const CLIENT_SPAN = "b7ad6b7169203331";
const SERVER_KIND = 2;
const ERROR_STATUS = 2;

const traceIdOf = (n) => String(n + 1).padStart(32, "a");
const inTrace = (n, flags = "01") => ({
  headers: { traceparent: `00-${traceIdOf(n)}-${CLIENT_SPAN}-${flags}`, tracestate: "shop=1" },
});
const attributesOf = ({ attributes }) =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));

describe("serve: traces", () => {
  const gateway = useMonitoredGateway();
  let collector;
  let env;
  beforeEach(async () => {
    collector = await startUpstream();
    env = {
      OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
      OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
      // So that only the shutdown can have sent the spans.
      OTEL_BSP_SCHEDULE_DELAY: "600000",
    };
  });
  afterEach(() => collector.close());

  const resources = () => collector.requests.flatMap(({ body }) => JSON.parse(body).resourceSpans);
  const spansOf = (n) =>
    resources()
      .flatMap(({ scopeSpans }) => scopeSpans.flatMap(({ spans }) => spans))
      .filter(({ traceId }) => traceId === traceIdOf(n));

  /** Many at once, each with a second bridge that starts when the first call ends. */
  async function expectWholeTraces(server) {
    const clients = [...Array(20).keys()];
    const query = "query Both { item { n next { n } } }";
    await Promise.all(clients.map((n) => server.query(query, {}, inTrace(n))));
    expect(await server.stop()).to.equal(0);

    const received = gateway.upstream.requests.map(({ headers }) => headers.traceparent);
    for (const n of clients) {
      const [root, ...others] = spansOf(n).filter(({ kind }) => kind === SERVER_KIND);
      expect(others).to.be.empty;
      expect(root).to.include({ name: "query Both", parentSpanId: CLIENT_SPAN });
      const calls = spansOf(n).filter(({ name }) => name === "bridge.tool");
      expect(calls.map((call) => call.parentSpanId)).to.deep.equal([root.spanId, root.spanId]);
      for (const call of calls) {
        expect(received).to.include(`00-${traceIdOf(n)}-${call.spanId}-01`);
        expect(attributesOf(call)).to.include({
          "http.request.method": "GET",
          "server.address": "127.0.0.1",
          "http.response.status_code": 200,
        });
      }
    }
    expect(gateway.upstream.requests[0].headers.tracestate).to.equal("shop=1");
  }

  it("runs from the client to the upstream, and is flushed at shutdown", async () => {
    const named = { OTEL_SERVICE_NAME: "shop", OTEL_EXPORTER_OTLP_HEADERS: "x-team=blue" };
    await expectWholeTraces(await gateway.start([], { ...env, ...named }));
    expect(attributesOf(resources()[0].resource)).to.include({ "service.name": "shop" });
    expect(collector.requests[0].headers["x-team"]).to.equal("blue");
  });

  it("is flushed by every worker", async () => {
    await expectWholeTraces(await gateway.start(["--workers", "2"], env));
  });

  it("goes to the SDK that the tools module registered, and to no other", async () => {
    gateway.folder.write({
      "tools.mjs": `
        import api from "${urlOf("@opentelemetry/api")}";
        import sdk from "${urlOf("@opentelemetry/sdk-trace-base")}";
        import otlp from "${urlOf("@opentelemetry/exporter-trace-otlp-http")}";
        const exporter = new otlp.OTLPTraceExporter({ url: "${collector.url}/own" });
        const spanProcessors = [new sdk.BatchSpanProcessor(exporter)];
        api.trace.setGlobalTracerProvider(new sdk.BasicTracerProvider({ spanProcessors }));
        export const pid = () => process.pid;`,
    });
    await expectWholeTraces(await gateway.start([], env));
    expect(collector.requests.map(({ url }) => url)).to.deep.equal(["/own"]);
  });

  it("marks failures, replaces a forwarded header, and leaves the cache working", async () => {
    const server = await gateway.start([], env);
    await server.query("{ shared { n } }", {}, inTrace(0));
    await server.query("{ shared { n } }", {}, inTrace(1));
    await server.query('{ item(path: "/broken") { n } }', {}, inTrace(2));
    await server.query("{ item { n } }", {}, inTrace(3, "00"));
    await server.stop();

    const [shared, , unsampled] = gateway.upstream.requests;
    expect(gateway.upstream.requests).to.have.length(3);
    expect(shared.headers.traceparent).to.include(traceIdOf(0)).and.not.include(CLIENT_SPAN);
    expect(spansOf(2).map(({ status }) => status.code)).to.deep.equal([ERROR_STATUS, ERROR_STATUS]);
    expect(attributesOf(spansOf(2)[0])).to.include({ "http.response.status_code": 503 });
    expect(unsampled.headers.traceparent).to.match(new RegExp(`^00-${traceIdOf(3)}-\\w+-00$`));
    expect(spansOf(3)).to.be.empty;
  });

  it("is sent as protobuf by default, and its id is in the access log", async () => {
    const server = await gateway.start(["--access-log"], {
      ...env,
      OTEL_EXPORTER_OTLP_PROTOCOL: "",
    });
    await server.query("query InProtobuf { item { n } }");
    await server.stop();
    const [{ url, headers, body }] = collector.requests;
    expect([url, headers["content-type"]]).to.deep.equal(["/v1/traces", "application/x-protobuf"]);
    expect(body).to.include("query InProtobuf");
    const traceId = gateway.upstream.requests[0].headers.traceparent.split("-")[1];
    expect(server.stderr).to.include(`traceId: '${traceId}'`);
  });

  it("does not hold up a shutdown for a collector that never answers", async () => {
    collector.respond = () => () => {};
    const server = await gateway.start([], env);
    await server.query("{ pid }");
    expect(await server.stop()).to.equal(0);
    expect(server.stderr).to.include("Gave up sending the last telemetry");
  });

  it("logs a collector's refusal", async () => {
    collector.respond = () => ({ status: 401 });
    const server = await gateway.start([], { ...env, OTEL_BSP_SCHEDULE_DELAY: "10" });
    await server.query("{ pid }");
    await server.logged("cannot export traces { err: 'Unauthorized' }");
  });

  it("adds no header while it is off", async () => {
    const server = await gateway.start(["--metrics", "--access-log"]);
    await server.query("{ item { n } }", {}, inTrace(0));
    expect(gateway.upstream.requests[0].headers).not.to.have.property("traceparent");
  });
});
