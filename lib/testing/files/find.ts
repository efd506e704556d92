import { dirname } from "node:path";
import { searchFolders } from "../../node/bridge-files.js";
import { TEST_EXTENSION } from "../../node/load-settings.js";

/** Those that are named, or else all in the folders. Test files alone stand for their folders too. */
export async function findTestFiles(
  paths: string[],
): Promise<{ testFiles: string[]; gatewayPaths: string[] }> {
  const named = paths.filter((path) => TEST_EXTENSION.test(path));
  const others = paths.filter((path) => !named.includes(path));
  const gatewayPaths = others.length > 0 ? others : [...new Set(named.map(dirname))];
  const testFiles = named.length > 0 ? named : await searchFolders(others, TEST_EXTENSION);
  return { testFiles, gatewayPaths };
}
