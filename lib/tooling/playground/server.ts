import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { IncomingMessage, RequestListener } from "node:http";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf } from "../../base/values.js";
import { withDefaults } from "./defaults.js";
import { inspectDraft } from "./inspect.js";
import { runDraft } from "./run.js";
import { checkSender, readDraft, Refusal, securityHeaders } from "./security.js";
import type { Workspace } from "./workspace.js";

/** The same folder whether this module runs from lib/ or from dist/. */
const PAGE_FOLDER = fileURLToPath(new URL("../../../dist/playground", import.meta.url));

const PAGE_FILES = [
  { path: "/", name: "index.html", type: "text/html" },
  { path: "/main.js", name: "main.js", type: "text/javascript" },
  { path: "/style.css", name: "style.css", type: "text/css" },
  { path: "/licenses.txt", name: "licenses.txt", type: "text/plain" },
];

/** A page keeps the name of its Markdown file, so that the links between pages work as written. */
const MANUAL_PAGE = /^GET \/manual\/([a-z-]+)\.md$/;

interface Reply {
  status?: number;
  type: string;
  body: string;
}

export async function createPlayground(
  workspace: Workspace,
  pageFolder: string = PAGE_FOLDER,
): Promise<RequestListener> {
  const page = await readPage(pageFolder);

  async function answer(request: IncomingMessage, signal: AbortSignal): Promise<Reply> {
    checkSender(request);
    const [path, query] = (request.url ?? "").split("?");
    const route = `${request.method} ${path}`;
    switch (route) {
      case "GET /session": {
        const example = new URLSearchParams(query).get("example") ?? undefined;
        return json(await withDefaults(await workspace.open(example), workspace.logger));
      }
      case "POST /stray-errors":
        return json(workspace.strayErrors?.take() ?? []);
      case "POST /inspect":
        return json(await inspectDraft(await readDraft(request), workspace));
      case "POST /run":
        return json(await runDraft(await readDraft(request), workspace, signal));
    }
    const manualPage = await readManualPage(route, pageFolder);
    if (manualPage) return { type: "text/html", body: manualPage };
    const file = page.get(route);
    if (!file) throw new Refusal(404, "The playground has no such page");
    return file;
  }

  return async (request, response) => {
    // The page stops a run by dropping its request.
    const pageLeft = new AbortController();
    response.on("close", () => {
      if (!response.writableEnded) pageLeft.abort();
    });
    const { status = 200, type, body } = await answer(request, pageLeft.signal).catch(failure);
    const nonce = randomUUID();
    response.writeHead(status, {
      ...securityHeaders(nonce),
      "content-type": `${type}; charset=utf-8`,
    });
    response.end(type === "text/html" ? body.replace("{nonce}", nonce) : body);
  };
}

async function readPage(folder: string): Promise<Map<string, Reply>> {
  const page = new Map<string, Reply>();
  for (const { path, name, type } of PAGE_FILES) {
    const file = join(folder, name);
    const body = await readFile(file, "utf8").catch((cause: unknown) => {
      throw new Error(`Cannot read ${file}. To build the page, run: npm run build`, { cause });
    });
    page.set(`GET ${path}`, { type, body });
  }
  return page;
}

/** The HTML that the build has made of a page of docs/, if the route names one. */
async function readManualPage(route: string, folder: string): Promise<string | undefined> {
  const name = MANUAL_PAGE.exec(route)?.[1];
  if (name === undefined) return undefined;
  return readFile(join(folder, "manual", `${name}.html`), "utf8").catch(() => undefined);
}

function json(value: unknown): Reply {
  return { type: "application/json", body: JSON.stringify(value) };
}

function failure(error: unknown): Reply {
  const status = error instanceof Refusal ? error.status : 500;
  return { status, type: "text/plain", body: messageOf(error) };
}
