// The endpoints that the text of a `.path` can name, or does name.
import { CompletionItemKind } from "vscode-languageserver";
import { encloses } from "../../check/check.js";
import type { DescribedCall } from "../../check/contracts/contracts.js";
import type { Endpoint } from "../../check/contracts/model.js";
import { titleOf } from "../../check/contracts/wording.js";
import { lineBefore, type Declarations } from "./declarations.js";
import { describeBlock, namesDescription } from "./described-block.js";
import { distinct, remarksOn, type Entity } from "./entity.js";
import type { Caret } from "./workspace.js";

/** Up to a caret that is in no placeholder. Without quotes, a path starts with a slash. */
const PATH_WIRE = /\bpath\s*(=|<-)\s*(?:"((?:[^"{]|\{[^{}]*\})*)|(\/[^\s"{}(),]*))$/d;
const REST_OF_QUOTED = /^(?:[^"{\r\n]|\{[^{}\r\n]*\})*(?=")/;
const REST_OF_BARE = /^[^\s"{}(),]*/;
const MARK = "/the-caret-is-here";

/** Where the parts of a wire to `path` stand. */
export interface PathText {
  /** Of its `=`, after which braces are no placeholders. */
  equals: number | undefined;
  /** Inside the quotes. */
  start: number;
  end: number;
  isQuoted: boolean;
  isClosed: boolean;
}

/** Goes by the line, since a text that is not closed yet swallows the rest of the tree. */
export function pathTextAt({ document, offset }: Caret): PathText | undefined {
  const text = document.getText();
  const line = lineBefore(text, offset);
  const found = PATH_WIRE.exec(line);
  if (!found) return undefined;
  const [, operator, quoted, bare] = found;
  const isQuoted = quoted !== undefined;
  const closed = isQuoted ? REST_OF_QUOTED.exec(text.slice(offset)) : null;
  const [rest] = closed ?? REST_OF_BARE.exec(text.slice(offset))!;
  return {
    equals: operator === "=" ? offset - line.length + found.indices![1]![0] : undefined,
    start: offset - (quoted ?? bare!).length,
    end: offset + rest.length,
    isQuoted,
    isClosed: closed !== null,
  };
}

/** The paths of the endpoints that have the call's method. */
export async function pathsFor(
  caret: Caret,
  declarations: Declarations,
  { start, end, isQuoted, isClosed }: PathText,
): Promise<Entity[]> {
  if (!namesDescription(declarations)) return [];
  const text = caret.document.getText();
  const before = `${text.slice(0, start - Number(isQuoted))}"${MARK}"`;
  const after = text.slice(end + Number(isClosed));

  // It may be the argument of a call that is still open.
  for (const ending of ["", ")"]) {
    const draft = declarations.withDraft(caret.source, before + ending + after);
    const calls = await callsAt(draft, caret.source, start);
    const own = calls.filter(({ call }) => call.textsOf(call.setting("path")).includes(MARK));
    const typed = text.slice(start, caret.offset);
    if (own.length > 0) return distinct(own.flatMap((call) => pathsOf(call, typed)));
  }
  return [];
}

export async function endpointAt(
  { source, offset }: Caret,
  declarations: Declarations,
): Promise<Entity | undefined> {
  if (!namesDescription(declarations)) return undefined;
  const calls = await callsAt(declarations, source, offset);
  const [endpoint] = calls.flatMap(({ endpoints }) => endpoints);
  return endpoint && entityOf(endpoint.path, endpoint);
}

/** Those whose path is wired at this place. */
async function callsAt(
  declarations: Declarations,
  source: number,
  offset: number,
): Promise<DescribedCall[]> {
  const place = { source, start: offset, end: offset };
  const block = declarations.files[source]!.blocks.findLast(({ span }) => encloses(span, place));
  const graphs = block ? await describeBlock(declarations, block) : [];
  return graphs
    .flatMap(({ calls }) => calls())
    .filter(({ call }) => {
      const path = call.setting("path");
      return path !== undefined && encloses(path.span, place);
    });
}

/** The path of the description's server may stand in `baseUrl` or in `path`. */
function pathsOf({ call, contract, matches }: DescribedCall, typed: string): Entity[] {
  const { methods } = call;
  const base = matches[0]?.address.base?.replace(/\/$/, "");
  const endpoints = contract.endpoints.filter(({ method }) => methods?.includes(method) ?? true);
  const belowBase = (endpoint: Endpoint): Entity[] => {
    const whole = [...endpoint.serverPaths, ""].map((it) => it.replace(/\/$/, "") + endpoint.path);
    const path = whole.find((it) => it.startsWith(`${base}/`));
    return path === undefined ? [] : [entityOf(path.slice(base!.length), endpoint)];
  };
  const known = base === undefined ? [] : endpoints.flatMap(belowBase);
  if (known.length > 0) return known;

  return endpoints.map((endpoint) => {
    const server = endpoint.serverPaths.find((it) => it.length > 1 && typed.startsWith(it)) ?? "";
    return entityOf(server.replace(/\/$/, "") + endpoint.path, endpoint);
  });
}

function entityOf(name: string, endpoint: Endpoint): Entity {
  const signature = titleOf(endpoint);
  return { name, kind: CompletionItemKind.Value, signature, ...remarksOn(endpoint) };
}
