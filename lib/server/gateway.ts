import { locate, renderExcerpt } from "../base/source.js";
import { didYouMean } from "../base/suggest.js";
import type { ToolMap } from "../base/tool-types.js";
import type { BridgeDocument } from "../graph/model.js";
import { executeGraphQL } from "../graphql/execute/index.js";
import { failUnbridgedRootFields } from "../graphql/root-fields.js";
import { useBridgeTracing } from "../graphql/tracing.js";
import { bridgeTransform } from "../graphql/transform.js";
import { ToolName } from "../scheduler/index.js";
import { loadDocument } from "../tooling/load-document.js";
import { checkBeforeServing } from "./checking/index.js";
import type { GatewayFiles } from "./files.js";
import type { Host } from "./host.js";
import { GraphQLEndpoint } from "./http/endpoint.js";
import { routeTo } from "./http/routes.js";
import type { Listener } from "./http/server.js";
import { log } from "./log.js";
import { refuseBatches, runBatches } from "./operations/batch.js";
import type { Execute } from "./operations/execute.js";
import { takeBigIntsInJson } from "./operations/long-integers.js";
import { loadManifest } from "./operations/manifest.js";
import { ID_PARAMS } from "./operations/params.js";
import { onlyFrom, rememberingQueries } from "./operations/persisted.js";
import { OperationRunner, type Context } from "./operations/runner.js";
import { suggestingNothing } from "./operations/suggestions.js";
import type { ServeOptions } from "./options.js";
import { loadServedSchema } from "./schema.js";
import { reportUnsetVariables } from "./unset-variables.js";

/** One version of the files, ready to answer requests. Its caches go when it is replaced. */
export async function loadGateway(
  files: GatewayFiles,
  host: Host,
  options: ServeOptions,
): Promise<Listener> {
  const document = await loadDocument(files.bridges);
  checkTools(document, host.tools);
  const written = takeBigIntsInJson(await loadServedSchema(files.schemas));
  await checkBeforeServing(document, files.schemas, host.tools);
  failUnbridgedRootFields(written);
  const schema = bridgeTransform<Context>(written, document, {
    tools: host.tools,
    logger: reportUnsetVariables(document, host.env, log),
    // A full trace would show the tools' inputs, secrets included, to the client.
    trace: options.trace ? "basic" : undefined,
    maxToolCalls: options.maxCalls,
    toolTimeoutMs: options.timeout,
    contextMapper: (context) => context.bridgeContext,
  });

  const execute = options.trace ? withTraces(executeGraphQL) : executeGraphQL;
  const { maxDepth, maxFields, introspection, persisted } = options;
  const runner = new OperationRunner(
    { schema, maxDepth, maxFields, introspection },
    host.fittedTo(document),
    introspection ? execute : suggestingNothing(execute),
    persisted === undefined ? rememberingQueries() : onlyFrom(await loadManifest(persisted)),
  );
  const endpoint = new GraphQLEndpoint(runner, {
    maxBody: options.maxBody,
    runBatch: options.maxBatch === undefined ? refuseBatches : runBatches(runner, options.maxBatch),
    idParams: persisted === undefined ? [] : ID_PARAMS,
  });
  return forBrowsers(routeTo(endpoint), options);
}

async function forBrowsers(routes: Listener, options: ServeOptions): Promise<Listener> {
  const { cors = [], corsCredentials = false } = options;
  let listener = routes;
  if (options.explorer ?? process.env.NODE_ENV !== "production") {
    const { withExplorer } = await import("./explorer/index.js");
    listener = withExplorer(listener);
  }
  if (cors.length > 0 || corsCredentials) {
    const { withCors } = await import("./http/cors.js");
    listener = withCors(listener, cors, corsCredentials);
  }
  return listener;
}

function withTraces(executeFn: Execute): Execute {
  let traced = executeFn;
  useBridgeTracing().onExecute({ executeFn, setExecuteFn: (execute) => (traced = execute) });
  return traced;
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
