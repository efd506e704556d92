import { expect } from "chai";
import { log } from "../../../lib/server/log.js";
import { otlpProtocol } from "../../../lib/server/monitoring/otlp-settings.js";

const ENDPOINT = { OTEL_EXPORTER_OTLP_ENDPOINT: "http://collector:4318" };

describe("the OTEL_* variables", () => {
  const { warn } = log;
  let warnings;
  beforeEach(() => {
    warnings = [];
    log.warn = (message) => warnings.push(message);
  });
  afterEach(() => (log.warn = warn));

  it("choose the protocol, and those for traces win", () => {
    const general = { ...ENDPOINT, OTEL_EXPORTER_OTLP_PROTOCOL: "grpc" };
    const settings = [
      ENDPOINT,
      { OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: "https://collector/v1/traces" },
      { ...general, OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: "http/json" },
    ];
    expect(settings.map(otlpProtocol)).to.deep.equal([
      "http/protobuf",
      "http/protobuf",
      "http/json",
    ]);
  });

  it("may have any case", () => {
    const choices = { OTEL_TRACES_EXPORTER: "OTLP", OTEL_EXPORTER_OTLP_PROTOCOL: "HTTP/Json" };
    expect(otlpProtocol({ ...ENDPOINT, ...choices })).to.equal("http/json");
    expect(otlpProtocol({ ...ENDPOINT, OTEL_TRACES_EXPORTER: "None" })).to.equal(undefined);
    expect(warnings).to.be.empty;
  });

  it("turn the export off without a warning", () => {
    const settings = [
      { OTEL_EXPORTER_OTLP_ENDPOINT: " " },
      { ...ENDPOINT, OTEL_SDK_DISABLED: "TRUE" },
      { ...ENDPOINT, OTEL_TRACES_EXPORTER: "none" },
    ];
    expect(settings.filter(otlpProtocol)).to.be.empty;
    expect(warnings).to.be.empty;
  });

  for (const [name, value] of [
    ["OTEL_EXPORTER_OTLP_ENDPOINT", "collector:4318"],
    ["OTEL_EXPORTER_OTLP_PROTOCOL", "grpc"],
    ["OTEL_TRACES_EXPORTER", "zipkin"],
  ]) {
    it(`are named in a warning for ${name}=${value}`, () => {
      expect(otlpProtocol({ ...ENDPOINT, [name]: value })).to.be.undefined;
      expect(warnings.join()).to.include(`No traces are exported: ${name} must be`);
    });
  }
});
