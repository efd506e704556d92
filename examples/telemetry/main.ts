import { readFile } from "node:fs/promises";
import { trace } from "@opentelemetry/api";
import { executeBridge, parseBridge, type ToolMap } from "bridgeflow";
import { startConsoleSdk } from "./sdk.js";

const tools: ToolMap = {
  catalogue: async ({ isbn }) => ({ isbn, title: "Odes" }),
  reviews: async () => {
    throw new Error("The review service is down");
  },
};

const text = await readFile(new URL("shelf.bridge", import.meta.url), "utf8");
const document = parseBridge(text, { filename: "shelf.bridge" });
const stopSdk = startConsoleSdk();

// This span stands for the one that a server opens for each request.
const { data } = await trace.getTracer("shelf").startActiveSpan("GET /book", async (span) => {
  try {
    return await executeBridge({ document, operation: "Query.book", input: { isbn: "1" }, tools });
  } finally {
    span.end();
  }
});

await stopSdk();
console.log(`Result: ${JSON.stringify(data)}`);
