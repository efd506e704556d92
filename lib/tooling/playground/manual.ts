import { readFile } from "node:fs/promises";
import { join } from "node:path";

/** A page keeps the name of its Markdown file, so that the links between pages work as written. */
const MANUAL_PAGE = /^GET \/manual\/([a-z-]+)\.md$/;

/** The HTML that the build has made of a page of docs/, if the route names one. */
export async function readManualPage(route: string, folder: string): Promise<string | undefined> {
  const name = MANUAL_PAGE.exec(route)?.[1];
  if (name === undefined) return undefined;
  return readFile(join(folder, "manual", `${name}.html`), "utf8").catch(() => undefined);
}
