import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

/** Each folder of lib/, and the folders that it may import besides base. See docs/architecture.md. */
const mayImport = {
  base: [],
  graph: [],
  parser: ["graph"],
  scheduler: ["graph", "parser", "telemetry", "std"],
  telemetry: [],
  upstream: [],
  std: ["upstream"],
  graphql: ["graph", "parser", "scheduler", "telemetry", "settings"],
  settings: ["check"],
  gateway: ["graph", "parser", "scheduler", "telemetry", "upstream", "std", "graphql", "settings"],
  node: ["upstream", "std", "settings"],
  check: ["graph", "parser", "scheduler", "upstream", "std", "graphql", "settings"],
  tooling: [
    "settings",
    "check",
    "graph",
    "parser",
    "scheduler",
    "telemetry",
    "upstream",
    "std",
    "graphql",
    "node",
  ],
  openapi: ["parser", "std", "graphql", "settings", "node", "check", "tooling"],
  server: [
    "gateway",
    "settings",
    "graph",
    "parser",
    "scheduler",
    "telemetry",
    "upstream",
    "std",
    "graphql",
    "node",
    "check",
    "tooling",
  ],
};
mayImport.testing = [...mayImport.server, "server", "openapi"];
const folders = [...Object.keys(mayImport), "cli"];

/** `bridgeflow/core` is made of these, and has to load on edge runtimes. */
const portable = ["base", "graph", "parser", "scheduler", "telemetry", "upstream", "std"];

function importRule(folder) {
  const forbidden = folders.filter(
    (other) => !["base", folder, ...mayImport[folder]].includes(other),
  );
  const patterns = [
    {
      regex: `^(\\.\\./)+(${forbidden.join("|")})/`,
      message: `lib/${folder} may import: ${["base", ...mayImport[folder]].join(", ")}.`,
    },
  ];
  if (folder !== "scheduler") {
    patterns.push({
      regex: "/scheduler/(?!index\\.js$)",
      message: "Reach the scheduler through lib/scheduler/index.ts.",
    });
  }
  if (portable.includes(folder)) {
    patterns.push({
      regex: "^(node:|@?graphql|undici)",
      message: "bridgeflow/core uses neither Node built-ins nor GraphQL.",
    });
  }
  if (["graphql", "settings", "gateway"].includes(folder)) {
    patterns.push({ regex: "^(node:|undici)", message: "createGateway runs without Node." });
  }
  return {
    files: [`lib/${folder}/**`],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
}

export default defineConfig(
  { ignores: ["dist"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { curly: ["error", "multi-line"] } },
  {
    files: ["{lib,examples,bench}/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    // Chai asserts through getters, as in `expect(x).to.be.true`.
    files: ["spec/**"],
    rules: { "@typescript-eslint/no-unused-expressions": "off" },
  },
  Object.keys(mayImport).map(importRule),
);
