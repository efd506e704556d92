// Starts the API, then runs `bridgeflow serve examples/shop` in this process.
import { fileURLToPath } from "node:url";
import { startShopApi } from "./api.js";

const api = await startShopApi((request) => console.error(`API: ${request}`));
process.env.SHOP_URL = api.url;
process.env.BRIDGEFLOW_JWT_ISSUER = api.url;
console.error(`The REST API is at ${api.url}`);

const folder = fileURLToPath(new URL(".", import.meta.url));
process.argv.splice(2, 0, "serve", folder);
await import("../../lib/cli/main.js");
