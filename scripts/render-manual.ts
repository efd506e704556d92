// Turns docs/ into pages for the playground, which so links to the manual of its own version.
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import GithubSlugger from "github-slugger";
import { Marked, type Token } from "marked";

const root = fileURLToPath(new URL("..", import.meta.url));

/** The folder is relative to the project's root. */
export async function renderManual(to: string): Promise<void> {
  const outdir = resolve(root, to);
  await mkdir(outdir, { recursive: true });
  const files = (await readdir(join(root, "docs"))).filter((file) => file.endsWith(".md"));
  for (const file of files) {
    const name = basename(file, ".md");
    const markdown = await readFile(join(root, "docs", file), "utf8");
    await writeFile(join(outdir, `${name}.html`), pageOf(name, render(markdown)));
  }
}

function render(markdown: string): string {
  const slugger = new GithubSlugger();
  const marked = new Marked({
    renderer: {
      heading({ tokens, depth }) {
        const id = slugger.slug(textOf(tokens));
        return `<h${depth} id="${id}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
      },
      // The playground serves only the pages: no images, and nothing from outside docs/.
      image: () => "",
      link({ href, tokens }) {
        return href.startsWith("../") && this.parser.parseInline(tokens);
      },
    },
  });
  return marked.parse(markdown, { async: false });
}

function textOf(tokens: Token[]): string {
  const texts = tokens.map((token) => {
    if ("tokens" in token && token.tokens) return textOf(token.tokens);
    return "text" in token ? token.text : "";
  });
  return texts.join("");
}

function pageOf(name: string, content: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8" />
<meta name="viewport" content="width=device-width, initial-scale=1" />
<title>${name} · bridgeflow</title>
<link rel="icon" href="data:," />
<link rel="stylesheet" href="/style.css" />
<body class="manual">
${content}</body>
</html>
`;
}
