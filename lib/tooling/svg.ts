import type { Viz } from "@viz-js/viz";

let graphviz: Promise<Viz> | undefined;

/** Lays out a DOT graph with Graphviz in WebAssembly, which is loaded on first use. */
export async function renderSvg(dot: string): Promise<string> {
  graphviz ??= import("@viz-js/viz").then(({ instance }) => instance());
  return (await graphviz).renderString(dot, { format: "svg" });
}
