// There is one gateway. `serve`, `loadGateway` and `createGateway` differ only in where its parts
// come from, and in the transport that brings it requests:
//
//     transport ─ Exchange ─▶ router ─▶ endpoint ─ Caller ─▶ steps ─▶ executor
//
//     http/         exchanges, routes, media types, and the transport for `fetch`
//     steps.ts      what happens to an operation, in order
//     callers/      tokens, addresses and rates
//     access/       what a caller may see
//     queries/      what can be settled from a query's text: limits, validation, persisted ones
//     sharing/      one execution for identical queries
//     live/         subscriptions
//     defer/        answers in parts
//     answers/      results as JSON, refusals, and what is hidden from clients
//     monitoring/   what is recorded of each request
import { withCors } from "./http/cors.js";
import { GraphQLEndpoint } from "./http/endpoint.js";
import type { Handler } from "./http/exchange.js";
import { emptyReply } from "./http/replies.js";
import { Router } from "./http/router.js";
import { accessLog } from "./monitoring/access-log.js";
import { observing, type OnEnd } from "./monitoring/observe.js";
import type { GatewayParts } from "./parts.js";
import { Runner } from "./runner.js";

export function assembleGateway(parts: GatewayParts): Router {
  const { settings, nameOf, explorer, monitors, work } = parts;
  const runner = new Runner(parts);
  const api = new GraphQLEndpoint(runner, parts).handle;
  const forBrowsers = withCors(settings, nameOf);
  const observed = observerOf(parts);

  const graphql = work.tracking(forBrowsers(explorer ? explorer(api) : api));
  const health: Handler = (exchange) => exchange.send(emptyReply(work.isClosed ? 503 : 200));
  const notFound: Handler = (exchange) => exchange.send(emptyReply(404));
  // Probes and scrapes would drown the rest, so they are not observed.
  const routes = [
    { path: "/graphql", takesPrefix: true, handle: observed(graphql) },
    { path: "/health", handle: forBrowsers(health) },
    ...(monitors?.routes ?? []),
  ];
  for (const route of parts.mcp?.(runner, parts) ?? []) {
    routes.push({ ...route, handle: observed(work.tracking(forBrowsers(route.handle))) });
  }
  return new Router(routes, observed(forBrowsers(notFound)));
}

function observerOf({ settings, engine, monitors = {} }: GatewayParts): (it: Handler) => Handler {
  const { accessLogger = engine.logger ?? console, startSpan } = monitors;
  const onEnd: OnEnd[] = [];
  if (settings.accessLog) onEnd.push(accessLog(accessLogger));
  if (monitors.onEnd) onEnd.push(monitors.onEnd);
  if (!startSpan && onEnd.length === 0) return (handler) => handler;
  return (handler) => observing(handler, onEnd, startSpan);
}
