import { bundlePage } from "./bundle-page.js";
import { renderManual } from "./render-manual.js";

const folder = process.argv[2] ?? "dist/playground";
await bundlePage("lib/tooling/playground/page", ["index.html", "main.ts", "style.css"], folder);
await renderManual(`${folder}/manual`);
