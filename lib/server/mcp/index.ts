// Named operations as the tools of an MCP server. Only a gateway with `mcp` loads this folder.
//
//     operations.ts    reads and validates them
//     catalog.ts       describes each as a tool, with input-schema.ts and output-schema.ts
//     protocol.ts      lists and calls tools, for any transport
//     endpoint.ts      HTTP, with origins.ts and protected-resource.ts
//     stdio.ts         `bridgeflow mcp`
import type { GatewayParts } from "../../gateway/parts.js";
import { Runner } from "../../gateway/runner.js";
import { loadCatalog } from "./catalog.js";
import { McpEndpoint } from "./endpoint.js";

export async function mcpRoutes(
  folder: string,
  served: GatewayParts,
): Promise<GatewayParts["mcp"]> {
  const catalog = await loadCatalog(folder, served);
  return (runner, parts) => {
    // The tools are a safelist of their own. In the manifest, they would be open to `/graphql` too.
    const forTools = parts.manifest ? new Runner({ ...parts, manifest: undefined }) : runner;
    return new McpEndpoint(catalog, forTools, parts).routes;
  };
}
