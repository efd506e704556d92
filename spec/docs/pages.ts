import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import GithubSlugger from "github-slugger";
import { marked } from "marked";
import { projectRoot } from "../support/cli.js";

/**
 * A page's anchors, links and code blocks. A block is named by its page, section and language, as in
 * `docs/cli.md#run sh`, with a number from the second on. A block marked `output` is not listed:
 * it is the `output` of the block before it.
 */
export function readPage(path) {
  const page = { path, anchors: [], links: [], blocks: [] };
  const slugger = new GithubSlugger();
  const counts = new Map();

  function addBlock({ lang, text }) {
    const [language, role] = (lang ?? "").split(" ");
    if (role === "output") {
      page.blocks.at(-1).output = { language, text };
      return;
    }
    const stem = `${path}#${page.anchors.at(-1)} ${language}`;
    const count = (counts.get(stem) ?? 0) + 1;
    counts.set(stem, count);
    const filename = /^(?:#|\/\/) ([\w/-]+(?:\.test)?\.\w+)\n/.exec(text)?.[1];
    const name = count === 1 ? stem : `${stem} ${count}`;
    page.blocks.push({ name, language, role, filename, text: `${text}\n` });
  }

  marked.walkTokens(marked.lexer(readFileSync(join(projectRoot, path), "utf8")), (token) => {
    if (token.type === "heading") page.anchors.push(slugger.slug(textOf(token)));
    if (token.type === "link" || token.type === "image") page.links.push(token.href);
    if (token.type === "code") addBlock(token);
  });
  return page;
}

function textOf({ tokens, text }) {
  return tokens ? tokens.map(textOf).join("") : text;
}

const manual = readdirSync(join(projectRoot, "docs")).filter((name) => name.endsWith(".md"));

export const pages = ["README.md", "CONTRIBUTING.md", ...manual.map((name) => `docs/${name}`)].map(
  readPage,
);
