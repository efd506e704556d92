// The gateway that `serve` would make of a folder, without its port and signals.
import { fileURLToPath } from "node:url";
import type { ToolMap } from "../base/tool-types.js";
import type { Fields } from "../base/values.js";
import type { Gateway } from "../gateway/create.js";
import { fetchFrom } from "../gateway/http/fetch.js";
import { readOptions, type ValueOptions } from "../gateway/options.js";
import { dispatcherOfItsOwn } from "../node/dispatcher.js";
import { loadSettings } from "../node/load-settings.js";
import type { Settings } from "../settings/model.js";
import { findFiles } from "./files.js";
import { Host } from "./host.js";
import { nodeHandlerFor, type NodeHandler } from "./http/mounted.js";
import { loadFiles } from "./load-files.js";
import { createLog } from "./log.js";
import { Sockets, type UpgradeHandler } from "./sockets/index.js";

type Widened = "tools" | "env" | "persisted" | "trace" | "jwtIssuer" | "jwtAudience" | "jwtJwks";

export interface LoadGatewayOptions
  extends Omit<ValueOptions, "env" | "persisted">, Partial<Omit<Settings, Widened>> {
  /** The settings file, instead of bridgeflow.yaml in the folder. */
  config?: string;
  /** The tools, or their module. */
  tools?: ToolMap | string;
  /** The values of `context.env`, or the names of the variables that hold them. */
  env?: Fields | string[];
  /** A manifest, or its file. */
  persisted?: Fields | string;
}

export interface NodeGateway extends Gateway {
  /** For node:http, Express and Fastify. Express's `next` gets the paths that are not ours. */
  node: NodeHandler;
  /** For the `upgrade` event of a node:http server. It serves graphql-ws. */
  upgrade: UpgradeHandler;
}

export async function loadGateway(
  folder: string | URL,
  { config, ...options }: LoadGatewayOptions = {},
): Promise<NodeGateway> {
  const paths = [typeof folder === "string" ? folder : fileURLToPath(folder)];
  const { given, ...values } = readOptions(options);
  const settings = await loadSettings({ paths, config, given });
  const files = await findFiles(paths, settings.schema);

  const log = values.engine.logger ? undefined : await createLog(settings);
  const logger = values.engine.logger ?? log!.logger;
  const dispatcher = await dispatcherOfItsOwn(settings);
  const host = await Host.open({ settings, nameOf: (it) => it, logger, values, dispatcher });
  try {
    const metrics = settings.metrics ? await import("./monitoring/metrics.js") : undefined;
    const monitors = {
      accessLogger: log?.unfiltered,
      ...metrics?.startMetrics(logger, host.parts.work),
    };
    const router = await loadFiles(files, host, { monitors });
    const sockets = new Sockets(router, { ...host.parts, monitors });
    return {
      fetch: fetchFrom(router, values.addressOf),
      node: nodeHandlerFor(router, settings.stallTimeout * 1000),
      upgrade: sockets.upgrade,
      close: async () => void (await Promise.all([sockets.close(), host.close()])),
    };
  } catch (error) {
    await host.close();
    throw error;
  }
}
