// Starts the API, then runs `bridgeflow serve examples/atlas` in this process.
import { fileURLToPath } from "node:url";
import { DATA_CREDIT, startCountriesApi } from "./api.js";

const api = await startCountriesApi();
process.env.ATLAS_API_URL = api.url;
console.error(`${DATA_CREDIT}\nThe REST API is at ${api.url}/countries`);

const folder = fileURLToPath(new URL(".", import.meta.url));
process.argv.splice(2, 0, "serve", folder);
await import("../../lib/cli/main.js");
