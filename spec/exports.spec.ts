// What is listed here is a promise to users: a name may be added, but never taken away.
import { readFileSync } from "node:fs";
import { expect } from "chai";
import ts from "typescript";

const core = {
  values: [
    "BridgeAbortError",
    "BridgePanicError",
    "BridgeRuntimeError",
    "BridgeSyntaxError",
    "BridgeTimeoutError",
    "HttpError",
    "bridge",
    "buildTraversalManifest",
    "createHttpCall",
    "decodeExecutionTrace",
    "executeBridge",
    "formatBridgeError",
    "mergeBridgeDocuments",
    "parseBridge",
    "parseBridgeDiagnostics",
    "serializeBridge",
    "std",
    "toDot",
  ],
  types: [
    "BatchToolFn",
    "BridgeDocument",
    "CacheStore",
    "Diagnostic",
    "DotOptions",
    "ExecuteBridgeOptions",
    "ExecuteBridgeResult",
    "ResponseParts",
    "Logger",
    "ScalarToolFn",
    "SourceLocation",
    "ToolContext",
    "ToolMap",
    "ToolMetadata",
    "ToolTrace",
    "TraceLevel",
    "TraversalEntry",
  ],
};

const promised = {
  core,
  index: {
    values: [
      ...core.values,
      "bridgeTransform",
      "createGateway",
      "executeGraphQL",
      "getBridgeTraces",
      "useBridgeTracing",
    ],
    types: [...core.types, "BridgeTransformOptions", "Gateway", "GatewayOptions"],
  },
  node: {
    values: ["createRedisCache", "createUndiciHttpCall", "loadGateway"],
    types: ["LoadGatewayOptions", "NodeGateway", "RedisCacheOptions", "RedisClient"],
  },
};

/** Every name that a file exports, types included. */
function declaredNames(file) {
  const program = ts.createProgram([file, "lib/core.ts"], {
    module: ts.ModuleKind.NodeNext,
    noResolve: true,
    noLib: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(file));
  return checker.getExportsOfModule(module).map((symbol) => symbol.name);
}

describe("the public exports", () => {
  for (const [entry, { values, types }] of Object.entries(promised)) {
    it(`of lib/${entry}.ts are exactly the promised ones`, async () => {
      expect(Object.keys(await import(`../lib/${entry}.js`))).to.have.members(values);
      expect(declaredNames(`lib/${entry}.ts`)).to.have.members([...values, ...types]);
    });
  }

  it("are reached through three entry points and no deep import", () => {
    const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
    expect(exports).to.have.all.keys(".", "./core", "./node", "./package.json");
  });
});
