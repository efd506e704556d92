import { stat } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import type { ToolMap } from "../base/tool-types.js";
import { messageOf } from "../base/values.js";
import { cannotRead } from "./read-text.js";

type Exports = Record<string, unknown>;

/** The tools of a module: the members of its default export, and over them its named exports. */
export async function loadTools(path: string | undefined): Promise<ToolMap | undefined> {
  if (path === undefined) return undefined;

  const { default: members = {}, ...named } = await importFile(path);
  if (typeof members !== "object" || Array.isArray(members)) {
    throw new Error(
      `The default export of ${path} has to be an object of tools, as in ` +
        "`export default { myTool }`, so that each has a name",
    );
  }
  // There may be none: a module can be there for its side effects, such as registering an SDK.
  return { ...members, ...named } as ToolMap;
}

async function importFile(path: string): Promise<Exports> {
  // Node's own message for a missing file blames the module that imports it, which is this one.
  await stat(path).catch((cause: unknown) => {
    throw cannotRead(path, cause);
  });
  try {
    const exported = (await import(pathToFileURL(path).href)) as Exports;
    // An ES module that was compiled to CommonJS arrives wrapped in a default export.
    const inner = exported.default as Exports | undefined;
    return inner?.__esModule ? inner : exported;
  } catch (cause) {
    const message = `Cannot load the tools in ${path}: ${messageOf(cause)}`;
    throw new Error(message + adviceFor(path, cause), { cause });
  }
}

function adviceFor(path: string, error: unknown): string {
  // Node does not tell an importer where a syntax error is.
  if (error instanceof SyntaxError) return `\nTo see the place, run: node --check ${path}`;
  const { code } = Object(error) as NodeJS.ErrnoException;
  if (code === "ERR_UNKNOWN_FILE_EXTENSION" && /\.[cm]?ts$/.test(path)) {
    return '\nFor TypeScript on this version of Node, install tsx and set NODE_OPTIONS="--import tsx".';
  }
  return "";
}
