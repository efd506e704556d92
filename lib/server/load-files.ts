import type { GraphQLSchema } from "graphql";
import { locate, renderExcerpt } from "../base/source.js";
import { didYouMean } from "../base/suggest.js";
import type { ToolMap } from "../base/tool-types.js";
import { assembleGateway } from "../gateway/assemble.js";
import type { Router } from "../gateway/http/router.js";
import type { GatewayParts } from "../gateway/parts.js";
import type { BridgeDocument } from "../graph/model.js";
import { ToolName } from "../scheduler/index.js";
import { loadDocument } from "../tooling/load-document.js";
import { checkBeforeServing } from "./checking/index.js";
import { loadManifest } from "./client-documents.js";
import type { GatewayFiles } from "./files.js";
import type { Host } from "./host.js";
import { describeOpenDoor } from "./open-door.js";
import { loadServedSchema } from "./schema.js";
import { reportUnsetVariables } from "./unset-variables.js";

export interface ReadFiles {
  document: BridgeDocument;
  schema: GraphQLSchema;
}

/** One version of the files, ready to answer requests. Its caches go when it is replaced. */
export async function loadFiles(
  files: GatewayFiles,
  host: Host,
  { isListening, ...added }: Pick<GatewayParts, "monitors" | "admit"> & { isListening?: boolean },
): Promise<Router> {
  const read = await readFiles(files, host);
  const { settings, env, engine } = host.parts;
  const openDoor = isListening && describeOpenDoor({ ...read, settings, env });
  if (openDoor) engine.logger.warn?.(openDoor);
  const mcp = await loadMcp({ ...host.parts, ...read });
  return gatewayOf(read, { ...host.parts, ...added, mcp });
}

/** Only a gateway that offers tools loads the protocol's SDK. */
async function loadMcp(parts: GatewayParts): Promise<GatewayParts["mcp"]> {
  const { settings, nameOf } = parts;
  if (settings.mcp !== undefined) {
    const { mcpRoutes } = await import("./mcp/index.js");
    return mcpRoutes(settings.mcp, parts);
  }
  if (settings.mcpMutations) throw new Error(`${nameOf("mcpMutations")} needs ${nameOf("mcp")}`);
  return undefined;
}

/** Throws if they have an error. */
export async function readFiles(files: GatewayFiles, { parts }: Host): Promise<ReadFiles> {
  const { tools, logger } = parts.engine;
  const document = await loadDocument(files.bridges);
  checkTools(document, tools);
  const schema = await loadServedSchema(files.schemas);
  await checkBeforeServing(document, files.schemas, {
    tools,
    logger,
    ignore: parts.settings.ignore,
  });
  return { document, schema };
}

export async function gatewayOf(
  { document, schema }: ReadFiles,
  parts: Host["parts"],
): Promise<Router> {
  const { settings, engine, env } = parts;
  const { logger } = engine;
  const { persisted, explorer = process.env.NODE_ENV !== "production" } = settings;
  return assembleGateway({
    ...parts,
    schema,
    document,
    engine: { ...engine, logger: reportUnsetVariables(document, env, logger) },
    manifest:
      parts.manifest ?? (persisted === undefined ? undefined : await loadManifest(persisted)),
    explorer: explorer ? (await import("./explorer/index.js")).withExplorer(logger) : undefined,
  });
}

/** Refuses a document that calls a tool which does not exist, and shows the first use of each. */
function checkTools(document: BridgeDocument, tools: ToolMap): void {
  const problems = new Map<string, string>();
  for (const node of Object.values(document.operations).flatMap(({ nodes }) => nodes)) {
    if (node.kind !== "call" || problems.has(node.fn)) continue;
    if (new ToolName(node.fn).findIn(tools)) continue;
    const source = document.sources[node.span.source]!;
    const hint =
      didYouMean(node.fn, Object.keys(tools)) ?? "Export it from the module that --tools names.";
    const excerpt = renderExcerpt(source, locate(source, node.span));
    problems.set(node.fn, `No tool found for "${node.fn}". ${hint}\n${excerpt}`);
  }
  if (problems.size > 0) throw new Error([...problems.values()].join("\n\n"));
}
