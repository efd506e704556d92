import { executeGraphQL } from "../graphql/executor/index.js";
import { useBridgeTracing } from "../graphql/tracing.js";
import { bridgeTransform } from "../graphql/transform.js";
import { loadDocument } from "../tooling/load-document.js";
import type { GatewayFiles } from "./files.js";
import { checkTools, type Host } from "./host.js";
import { GraphQLEndpoint } from "./http/endpoint.js";
import { routeTo } from "./http/routes.js";
import type { Listener } from "./http/server.js";
import { OperationRunner, type Context, type Execute } from "./operations/runner.js";
import type { ServeOptions } from "./options.js";
import { loadSchema } from "./schema.js";
import { log } from "./log.js";

/** One version of the files, ready to answer requests. Its caches go when it is replaced. */
export async function loadGateway(
  files: GatewayFiles,
  host: Host,
  options: ServeOptions,
): Promise<Listener> {
  const document = await loadDocument(files.bridges);
  checkTools(document, host.tools);
  const schema = bridgeTransform<Context>(await loadSchema(files.schemas), document, {
    tools: host.tools,
    logger: log,
    // A full trace would show the tools' inputs, secrets included, to the client.
    trace: options.trace ? "basic" : undefined,
    contextMapper: (context) => context.bridgeContext,
  });

  const execute = options.trace ? withTraces(executeGraphQL) : executeGraphQL;
  const runner = new OperationRunner(
    { schema, maxDepth: options.maxDepth },
    host.fittedTo(document),
    execute,
  );
  return routeTo(new GraphQLEndpoint(runner, options.maxBody));
}

function withTraces(executeFn: Execute): Execute {
  let traced = executeFn;
  useBridgeTracing().onExecute({ executeFn, setExecuteFn: (execute) => (traced = execute) });
  return traced;
}
