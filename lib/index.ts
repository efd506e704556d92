// `bridgeflow`: the engine, and its GraphQL integration.
export * from "./core.js";
export { executeGraphQL } from "./graphql/execute/index.js";
export { createGateway, type Gateway, type GatewayOptions } from "./gateway/create.js";
export type { BridgeTransformOptions } from "./graphql/options.js";
export { getBridgeTraces, useBridgeTracing } from "./graphql/tracing.js";
export { bridgeTransform } from "./graphql/transform.js";
