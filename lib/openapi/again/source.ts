// A description's place, as it is recorded: with no credential, and the same in every clone.
import { realpathSync, existsSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { isHttpUrl } from "../../base/http.js";
import { isInside } from "../../node/folders.js";
import type { ImportRecord } from "../../settings/imports.js";
import { constantCase } from "../model/names.js";
import { displayName, isRemote, locationOf } from "../read/source.js";

export function recordedSource(
  fileOrUrl: string,
  folder: string,
): Pick<ImportRecord, "source" | "needsCredential"> {
  const url = locationOf(fileOrUrl);
  if (isRemote(url)) {
    const hasCredential = url.username + url.password + url.search !== "";
    return { source: displayName(url), ...(hasCredential && { needsCredential: true }) };
  }
  // The file itself may be a link, such as `latest.yaml`, that will lead elsewhere.
  const path = fileURLToPath(url);
  return { source: wayTo(join(realPath(dirname(path)), basename(path)), folder) };
}

/** `$ref`s may lead into the current folder, which will be another when the import is repeated. */
export function recordedRefFolder(
  description: URL,
  referenced: Set<string>,
  folder: string,
): string | undefined {
  if (isRemote(description)) return undefined;
  const home = realPath(dirname(fileURLToPath(description)));
  const files = new Set([...referenced].map((href) => href.replace(/#.*/, "")));
  const leavesHome = [...files].some((href) => {
    if (!href.startsWith("file:") || href === description.href) return false;
    return !isInside(home, realPath(fileURLToPath(href)));
  });
  return leavesHome ? wayTo(realPath("."), folder) : undefined;
}

export function sourceVariable(importName: string): string {
  return `${constantCase(importName)}_DESCRIPTION_URL`;
}

/** The file or URL to read now. */
export function currentSource(name: string, record: ImportRecord, folder: string): string {
  const { source, needsCredential } = record;
  if (!isHttpUrl(source)) return pathFrom(folder, source);
  if (!needsCredential) return source;

  // Without its query, the URL may well answer with another description.
  const variable = sourceVariable(name);
  const whole = process.env[variable]?.trim() ?? "";
  const recorded = displayName(locationOf(source));
  if (isHttpUrl(whole) && displayName(locationOf(whole)) === recorded) return whole;
  throw new Error(
    `${name} was imported from ${recorded} with a password or a query, which is not recorded. ` +
      (whole ? `${variable} names another place. Set it` : `Set ${variable}`) +
      " to that whole URL, or give the URL to `bridgeflow import openapi` again.",
  );
}

export function pathFrom(folder: string, recorded: string): string {
  return resolve(realPath(folder), recorded);
}

function wayTo(path: string, folder: string): string {
  return relative(realPath(folder), path).replaceAll(sep, "/") || ".";
}

/** Also of what is not there yet. */
function realPath(path: string): string {
  const absolute = resolve(path);
  if (existsSync(absolute) || dirname(absolute) === absolute) return realpathSync(absolute);
  return join(realPath(dirname(absolute)), basename(absolute));
}
