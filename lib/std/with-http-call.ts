import type { ToolFn, ToolMap } from "../base/tool-types.js";
import { isDefaultHttpCall, std } from "./index.js";

const FLAT_NAMES = ["std.httpCall", "httpCall"];

const gatewayHttpCalls = new WeakSet<ToolFn>();

/** Whether `withHttpCall` put it in, so that no code of a user's stands in it. */
export function isGatewayHttpCall(tool: ToolFn | undefined): boolean {
  return gatewayHttpCalls.has(tool!);
}

/** Puts this `httpCall` in the place of the default one, unless the tools bring their own. */
export function withHttpCall(tools: ToolMap, httpCall: ToolFn): ToolMap {
  gatewayHttpCalls.add(httpCall);
  const givenStd = stdOf(tools);
  const completed: Record<string, ToolMap[string]> = {
    ...tools,
    std: isOwn(givenStd.httpCall) ? givenStd : { ...givenStd, httpCall },
  };
  for (const name of FLAT_NAMES) {
    if (isDefaultHttpCall(tools[name])) completed[name] = httpCall;
  }
  return completed;
}

/** The name under which the tools bring an `httpCall` of their own, if they do. */
export function findOwnHttpCall(tools: ToolMap): string | undefined {
  if (isOwn(stdOf(tools).httpCall)) return "std.httpCall";
  return FLAT_NAMES.find((name) => isOwn(tools[name]));
}

function stdOf(tools: ToolMap): ToolMap {
  return (tools.std ?? std) as ToolMap;
}

function isOwn(httpCall: unknown): boolean {
  return httpCall !== undefined && !isDefaultHttpCall(httpCall);
}
