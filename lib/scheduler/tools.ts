import type { ToolFn, ToolMap } from "../base/tool-types.js";
import { std } from "../std/index.js";

/** The functions of an operation, in the order of its planner's `toolNames`. */
export type ResolvedTools = readonly (ToolFn | undefined)[];

const NEVER_A_TOOL: ReadonlySet<string> = new Set(["__proto__", "constructor", "prototype"]);
const BUNDLED_VERSIONS = /^1(\.[0-5](\.\d+)?)?$/;

/** The name of a host function. The ways to look it up are worked out once. */
export class ToolName {
  /** Paths to try in the caller's tools. */
  private readonly paths: string[][];
  /** The path to try in `std` after those. */
  private readonly stdPath: string[] | undefined;
  /** The name has a part that every object or function inherits, such as `toString`. */
  private readonly needsOwnKeys: boolean;

  constructor(readonly written: string) {
    const [name = "", version] = written.split("@");
    const segments = name.split(".");
    const nested = version === undefined ? [segments] : versionedNamespaces(segments, version);
    this.paths = [[written], ...(segments.length > 1 ? nested : [])].filter(isSafe);
    this.needsOwnKeys = segments.some((key) => key in Function.prototype);

    const stdPath = segments[0] === "std" ? segments.slice(1) : segments;
    const isBundled = version === undefined || BUNDLED_VERSIONS.test(version);
    // The parser has to know `std.response`, and cannot tell whose tool a bare `response` is.
    this.stdPath = isBundled && name !== "response" && isSafe(stdPath) ? stdPath : undefined;
  }

  findIn(tools: ToolMap | undefined): ToolFn | undefined {
    const flat = this.needsOwnKeys ? undefined : tools?.[this.written];
    return typeof flat === "function" ? flat : this.search(tools);
  }

  private search(tools: ToolMap | undefined): ToolFn | undefined {
    for (const path of this.paths) {
      const found = this.follow(tools, path);
      if (found) return found;
    }
    return this.stdPath && this.follow(tools?.std ?? std, this.stdPath);
  }

  private follow(root: unknown, path: string[]): ToolFn | undefined {
    let found = root;
    for (const key of path) {
      if (found === undefined || found === null) return undefined;
      if (this.needsOwnKeys && !Object.hasOwn(found as object, key)) return undefined;
      found = (found as ToolMap)[key];
    }
    return typeof found === "function" ? (found as ToolFn) : undefined;
  }
}

/** For `a.b.c@1`: `["a.b@1", "c"]`, then `["a@1", "b", "c"]`. */
function versionedNamespaces(segments: string[], version: string): string[][] {
  const paths: string[][] = [];
  for (let length = segments.length - 1; length > 0; length--) {
    paths.push([`${segments.slice(0, length).join(".")}@${version}`, ...segments.slice(length)]);
  }
  return paths;
}

function isSafe(path: string[]): boolean {
  return !path.some((key) => NEVER_A_TOOL.has(key));
}
