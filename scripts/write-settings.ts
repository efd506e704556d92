// `npm run settings`: run it after a change to lib/settings/table.ts.
import { writeFileSync } from "node:fs";
import { settingsFiles } from "./settings-files.js";

for (const [path, text] of await settingsFiles()) writeFileSync(path, text);
