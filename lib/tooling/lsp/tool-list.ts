import type { ToolFn } from "../../base/tool-types.js";

const MAX_NAMESPACE_DEPTH = 4;

export interface ListedTool {
  path: string[];
  metadata: ToolFn["bridge"];
}

/** The functions in a map of tools, through its namespaces. */
export function listTools(namespace: object, path: string[] = []): ListedTool[] {
  return keysOf(namespace).flatMap((key): ListedTool[] => {
    const member = (namespace as Record<string, unknown>)[key];
    const inner = [...path, key];
    if (typeof member === "function") return [{ path: inner, metadata: (member as ToolFn).bridge }];
    const isNamespace = typeof member === "object" && member !== null && !Array.isArray(member);
    return isNamespace && inner.length < MAX_NAMESPACE_DEPTH ? listTools(member, inner) : [];
  });
}

/** The methods of a class are tools too. */
function keysOf(namespace: object): string[] {
  const prototype = Object.getPrototypeOf(namespace) as object | null;
  const inherited = prototype ? Object.entries(Object.getOwnPropertyDescriptors(prototype)) : [];
  const methods = inherited
    .filter(([key, { value }]) => typeof value === "function" && !(key in Object.prototype))
    .map(([key]) => key);
  return [...new Set([...Object.keys(namespace), ...methods])];
}
