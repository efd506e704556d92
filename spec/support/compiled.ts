// A process starts in less than half the time on plain JavaScript as it does through tsx.
import { copyFileSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { projectRoot } from "./project.js";

/** Not compiled from lib/ file by file, but bundled by scripts/. */
const PAGES = ["dist/explorer", "dist/playground"];

let root: string | undefined;

/**
 * The folder of the package, as lib/ compiles now. Each test process makes its own on first use,
 * so it is never stale and no other run can disturb it.
 */
export function compiledPackage(): string {
  return (root ??= compile());
}

export function compiledCli(): string {
  return join(compiledPackage(), "dist/cli/main.js");
}

function compile(): string {
  const folder = mkdtempSync(join(tmpdir(), "bridgeflow-compiled-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));

  buildSync({
    absWorkingDir: projectRoot,
    entryPoints: ["lib/**/*.ts"],
    outbase: "lib",
    outdir: join(folder, "dist"),
    // For a browser, which is the default, esbuild would write NODE_ENV into the code.
    platform: "node",
    format: "esm",
    target: "es2022",
  });
  copyFileSync(join(projectRoot, "package.json"), join(folder, "package.json"));
  for (const path of ["node_modules", ...PAGES]) {
    symlinkSync(join(projectRoot, path), join(folder, path), "junction");
  }
  return folder;
}
