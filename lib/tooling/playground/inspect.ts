import type { Source } from "../../base/source.js";
import type { Graph } from "../../graph/model.js";
import { analyze } from "../../parser/index.js";
import { checkSources } from "../../check/index.js";
import { blankOf } from "./blank.js";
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
