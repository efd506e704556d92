import { context, propagation, SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import type { Span } from "@opentelemetry/api";
import { forRecords, type Outcome, type StartSpan } from "../../gateway/monitoring/observe.js";

/** OpenTelemetry's conventions have one name for all the others. */
const KNOWN_METHODS = new Set("CONNECT DELETE GET HEAD OPTIONS PATCH POST PUT TRACE".split(" "));

/** One span for each request, which continues the client's trace. */
export function serverSpans(): StartSpan {
  const tracer = trace.getTracer("bridgeflow");
  return (exchange) => {
    const active = context.active();
    // The user's instrumentation of node:http has then made the server span.
    const isNested = trace.getSpan(active)?.isRecording() === true;
    const parent = isNested ? active : propagation.extract(active, exchange.headers);
    const kind = isNested ? SpanKind.INTERNAL : SpanKind.SERVER;
    const { method } = exchange;
    const isKnown = KNOWN_METHODS.has(method);
    const attributes = {
      "http.request.method": isKnown ? method : "_OTHER",
      "http.request.method_original": isKnown ? undefined : method,
      "url.scheme": exchange.scheme,
    };
    const span = tracer.startSpan(isKnown ? method : "HTTP", { kind, attributes }, parent);

    const inner = trace.setSpan(parent, span);
    // The body arrives in events, which would run in the context of the connection.
    const readBody = exchange.readBody.bind(exchange);
    exchange.readBody = (maxBytes, done): void => readBody(maxBytes, context.bind(inner, done));
    return {
      traceId: span.spanContext().traceId,
      during: (work) => context.with(inner, work),
      end(outcome): void {
        if (span.isRecording()) describe(span, outcome);
        span.end();
      },
    };
  };
}

function describe(span: Span, { exchange, status }: Outcome): void {
  const { path, operations } = exchange;
  const errors = operations.reduce((sum, operation) => sum + operation.errorCount, 0);
  span.setAttribute("url.path", forRecords(path));
  span.setAttribute("http.response.status_code", status);
  if (errors > 0) span.setAttribute("graphql.error.count", errors);
  // A request that was refused is the client's fault, and no failure of the server.
  const hasFailed = operations.some((it) => it.kind !== undefined && it.errorCount > 0);
  if (status >= 500 || (hasFailed && status < 400)) {
    span.setStatus({ code: SpanStatusCode.ERROR });
    span.setAttribute("error.type", status >= 500 ? String(status) : "GraphQLError");
  }

  if (operations.length > 1) {
    span.updateName("batch").setAttribute("graphql.batch.size", operations.length);
    return;
  }
  const { kind, name } = operations[0] ?? {};
  if (kind === undefined) return;
  span.updateName(name === undefined ? kind : `${kind} ${forRecords(name)}`);
  span.setAttribute("graphql.operation.type", kind);
  if (name !== undefined) span.setAttribute("graphql.operation.name", forRecords(name));
}
