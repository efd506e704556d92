import { bundlePage } from "./bundle-page.js";

await bundlePage(
  "lib/tooling/playground/page",
  ["index.html", "main.ts", "style.css"],
  process.argv[2] ?? "dist/playground",
);
