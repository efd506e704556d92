import type { Source } from "../../base/source.js";
import type { Fields } from "../../base/values.js";
import { checkSources } from "../../check/index.js";
import { readsIn } from "../../graph/dot/reads.js";
import { expressionsOf } from "../../graph/edges.js";
import type { Graph, Key } from "../../graph/model.js";
import { analyze } from "../../parser/index.js";
import { pictureOf } from "./picture.js";
import { placeOfSpan, problemOf } from "./places.js";
import type { Draft, Inspection, OperationOutline } from "./protocol.js";
import type { Workspace } from "./workspace.js";

/** Checks and draws a draft. It calls no tool. */
export async function inspectDraft(draft: Draft, { tools }: Workspace): Promise<Inspection> {
  const { document, problems: parseProblems } = analyze(draft.files);
  const problems = checkSources(draft.files, { tools }).map((diagnostic) => {
    return problemOf(document.sources, diagnostic);
  });
  if (!parseProblems.isEmpty) return { problems };

  const graphs = Object.values(document.operations);
  const graph = graphs.find(({ operation }) => operation === draft.operation) ?? graphs[0];
  const picture =
    graph && (await pictureOf(document, graph, { requestedFields: draft.fields, tools }));
  const operations = graphs.map((it) => outlineOf(it, document.sources));
  return { problems, operations, picture };
}

function outlineOf(graph: Graph, sources: Source[]): OperationOutline {
  const hasParent = graph.nodes.some(({ kind }) => kind === "parent");
  return {
    name: graph.operation,
    place: placeOfSpan(sources, graph.span),
    blankInput: blankOf("input", graph),
    blankParent: hasParent ? blankOf("parent", graph) : undefined,
  };
}

/** An input or a parent with the shape that a bridge reads, and null for each value. */
function blankOf(kind: "input" | "parent", { nodes }: Graph): Fields {
  const paths = nodes
    .flatMap((node) => expressionsOf(node))
    .flatMap((expression) => readsIn(expression))
    .filter((read) => nodes[read.node]!.kind === kind)
    .map((read) => read.keys);
  return objectWith(paths) ?? {};
}

function objectWith(paths: Key[][]): Fields | null {
  const names = new Set(paths.map(([first]) => first).filter((key) => typeof key === "string"));
  const fields = [...names].map((name) => {
    const rests = paths.filter(([first]) => first === name).map((path) => path.slice(1));
    return [name, objectWith(rests)];
  });
  return fields.length > 0 ? Object.fromEntries(fields) : null;
}
