// Bundles a page, along with the licences of the packages that end up in it.
import { readdir, readFile, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));

/** Both folders are relative to the project's root. */
export async function bundlePage(from: string, names: string[], to: string): Promise<void> {
  const outdir = resolve(root, to);
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: names.map((name) => `${from}/${name}`),
    outdir,
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    loader: { ".html": "copy" },
    banner: { js: "/*! For the licences of the bundled packages, see licenses.txt. */" },
    metafile: true,
  });

  const packageFolders = Object.values(metafile.outputs)
    .flatMap(({ inputs }) => Object.keys(inputs))
    .flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  const notices = await Promise.all([...new Set(packageFolders)].sort().map(noticeOf));
  await writeFile(join(outdir, "licenses.txt"), notices.join(`\n${"-".repeat(72)}\n\n`));
}

async function noticeOf(folder: string): Promise<string> {
  const name = folder.split("node_modules/").at(-1);
  const read = (file: string): Promise<string> => readFile(join(root, folder, file), "utf8");
  const file = (await readdir(join(root, folder))).find((entry) => /^licen[cs]e/i.test(entry));
  if (file) return `${name}\n\n${await read(file)}`;

  const { license } = JSON.parse(await read("package.json")) as { license?: string };
  if (!license) throw new Error(`${name} is bundled into a page, but names no licence`);
  return `${name}\n\nLicence: ${license}. The package comes without its text.\n`;
}
