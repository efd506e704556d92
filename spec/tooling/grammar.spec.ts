import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect } from "chai";
import { readBridgeFiles } from "../../lib/node/bridge-files.js";
import { tokenize } from "../../lib/parser/lexer.js";
import { projectRoot } from "../support/cli.js";

// Both are CommonJS bundles, whose exports an `import` cannot see.
const require = createRequire(import.meta.url);
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const extension = join(projectRoot, "editors/vscode");

describe("the TextMate grammar", () => {
  let grammar;

  before(async () => {
    const wasm = require.resolve("vscode-oniguruma/release/onig.wasm");
    await oniguruma.loadWASM(readFileSync(wasm));
    const manifest = JSON.parse(readFileSync(join(extension, "package.json"), "utf8"));
    const [{ path, scopeName }] = manifest.contributes.grammars;
    const registry = new textmate.Registry({
      onigLib: Promise.resolve(oniguruma),
      loadGrammar: async () =>
        textmate.parseRawGrammar(readFileSync(join(extension, path), "utf8"), path),
    });
    grammar = await registry.loadGrammar(scopeName);
  });

  /** The scopes of each UTF-16 unit of the text. */
  function highlight(text) {
    const scopes = [];
    let state = textmate.INITIAL;
    let lineStart = 0;
    for (const line of text.split("\n")) {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      for (const token of tokens) {
        for (let at = token.startIndex; at < token.endIndex; at++) {
          scopes[lineStart + at] = token.scopes;
        }
      }
      state = ruleStack;
      lineStart += line.length + 1;
    }
    return { scopes, depth: state.depth };
  }

  for (const [marked, scope] of [
    ["«BRIDGE» Query.user {", "storage.type"],
    ["bridge «Query».user {", "entity.name.type"],
    ["tool «api.users» from std.httpCall", "entity.name.function"],
    ["tool api from «std.httpCall»", "entity.other.inherited-class"],
    ["with «const» as c", "variable.language"],
    ["with const «as» c", "keyword.other"],
    ["with «input-check» as c", "entity.name.function"],
    ["«on error» = null", "keyword.other"],
    ["o.a «<-» i.a", "keyword.operator.wire"],
    ["o.a <- i.«catch»", "variable.other.property"],
    ["o.a <- i.a «catch» 1", "keyword.control"],
    ["«undo» a <- b(id <- a.id)", "keyword.other"],
    ["«undo».a <- 1", "variable.other.readwrite"],
    ["«undo» <- 1", "variable.other.readwrite"],
    ["undo «undo» <- 1", "variable.other.readwrite"],
    ["«force».a <- 1", "variable.other.readwrite"],
    ["o.a <- «größe-1»", "variable.other.readwrite"],
    ["o.a <- «not-found»", "variable.other.readwrite"],
    ['o.a <- "a «# b»"', "string.quoted.double"],
    ['o.a <- "/x/{+«i».id}"', "variable.other.readwrite"],
    ['o.a <- "{i.a ?? \\"«}»\\"}"', "string.quoted.double"],
    ['o.a <- "{«never closed»"', "string.quoted.double"],
    ['o.a <- "«\\{»a}"', "constant.character.escape"],
    ['.a = "{«plain»}"', "string.quoted.double"],
    ['const a = {\n  "b": ["{«plain»}"]\n}', "string.quoted.double"],
    [".path = «/v1/{id}» # note", "string.unquoted"],
    [".path = /v1 «# note»", "comment.line.number-sign"],
    [".method = «GET»", "string.unquoted"],
    [".a = -«1.5» .b <- i.b", "constant.numeric"],
    [".a = GET .b <- «i».b", "variable.other.readwrite"],
    ['.a = "x"\n«with» input', "keyword.other"],
    ["o.a <- i.a == «b»", "variable.other.readwrite"],
    ["«.» <- r.id", "variable.other.property"],
    ["o <- rows[].«id»", "variable.other.property"],
    ["o <- m«?.»[k]", "punctuation.accessor"],
    ["o <- { «version»: 1 }", "variable.other.property"],
    ["o <- {\n  a: 1,\n  «null»: 2\n}", "variable.other.property"],
    ["o <- [a, «t»:b]", "variable.other.readwrite"],
    ["o <- c ? «a»: b", "variable.other.readwrite"],
    ["o <- «join»(a)", "entity.name.function"],
    ['o <- "{std.arr.«sum»(a)}"', "entity.name.function"],
    ["o <- «not»(a)", "keyword.operator.word"],
    ["o <- t(a, «as».b <- c)", "variable.parameter"],
    ["o <- t(«a» == b)", "variable.other.readwrite"],
    ["o <- t(p = /a,«q» = /b)", "variable.parameter"],
    ["o <- t(p = /a).«b»", "variable.other.property"],
    ["o <- t(l[] as x, «n» { .p <- n })", "variable.other.readwrite"],
    ["o <- t(l[] as x, n { .p = «/a,b)» })", "string.unquoted"],
    ["o <- t(l[] as x { .p = «/a,b)» })", "string.unquoted"],
    ["o <- t(a)\n.p = «/a,b)»", "string.unquoted"],
    ["o <- a catch «error».status", "variable.language"],
    ["o <- a catch «errors»", "variable.other.readwrite"],
  ]) {
    it(`marks ${JSON.stringify(marked)} as ${scope}`, () => {
      const { scopes } = highlight(marked.replace(/[«»]/g, ""));
      const found = scopes.slice(marked.indexOf("«"), marked.indexOf("»") - 1);
      expect([...new Set(found.map((it) => it.at(-1)))]).to.deep.equal([`${scope}.bridge`]);
    });
  }

  it("agrees with the lexer on the strings and comments of the examples", async () => {
    for (const { filename, text } of await readBridgeFiles([join(projectRoot, "examples")])) {
      const { scopes, depth } = highlight(text);
      const { tokens, comments } = tokenize(text);
      expect(depth, filename).to.equal(1);
      for (const { kind, start } of [...tokens.slice(0, -1), ...comments]) {
        const has = (prefix) => scopes[start].some((scope) => scope.startsWith(prefix));
        const found = [has("string.quoted"), has("comment")];
        expect(found, `${filename} at ${start}`).to.deep.equal([
          kind === "string",
          kind === "comment",
        ]);
      }
    }
  });
});
