import { bundlePage } from "./bundle-page.js";

await bundlePage("lib/server/explorer/page", ["index.html", "main.ts"], "dist/explorer");
