import type { NodeId } from "../../graph/model.js";
import { handleNames } from "../names.js";
import type { Alias, Statement, With } from "../syntax.js";
import type { CallableHandle, Handle } from "./handles.js";
import { addValue, refuse, type Site } from "./site.js";
import { Wires } from "./wires.js";

interface Declared {
  aliases: Map<Alias, NodeId>;
  callables: CallableHandle[];
}

/** Brings the handles and aliases of a body into scope. */
export function declareHandles(site: Site, statements: Statement[]): Declared {
  const declared: Declared = { aliases: new Map(), callables: [] };
  for (const statement of statements) {
    if (statement.kind === "with") {
      const handle = handleFor(site, statement);
      const { span } = statement.as ?? statement.name;
      for (const text of handleNames(statement)) site.handles.declare({ text, span }, handle);
      if (handle.kind === "callable") declared.callables.push(handle);
    } else if (statement.kind === "alias") {
      const { name, span } = statement;
      const node = addValue(site, { role: "alias", label: name.text, span });
      site.handles.declare(name, { kind: "alias", node });
      declared.aliases.set(statement, node);
    } else if (statement.kind === "broken") {
      for (const name of statement.declares) site.handles.declare(name, { kind: "broken" });
    }
  }
  return declared;
}

const MEMOIZE_IS_FOR_TOOLS = '"memoize" is for tools only';

export function callableHandle(site: Site, declaration: With): CallableHandle {
  const { name, memoize, span } = declaration;
  const block = site.builder.program.callables.get(name.text);
  const define = block?.kind === "define" ? block : undefined;
  if (memoize && define) {
    refuse(site, MEMOIZE_IS_FOR_TOOLS, span, "Put it on the tool handles inside the define.");
  }
  const wires = new Wires(handleNames(declaration)[0]!, "argument", site.scope);
  return { kind: "callable", declaration, site, define, wires, piped: false };
}

function handleFor(site: Site, declaration: With): Handle {
  const { builtIn, memoize, span } = declaration;
  if (!builtIn) return callableHandle(site, declaration);
  if (memoize) refuse(site, MEMOIZE_IS_FOR_TOOLS, span);

  if (site.block.kind === "tool" && builtIn !== "context" && builtIn !== "const") {
    const hint = "Wire what it needs from the bridge that uses it.";
    refuse(site, `A tool block cannot use "with ${builtIn}"`, span, hint);
    return { kind: "broken" };
  }
  if (builtIn === "const") return { kind: "constants" };
  if (builtIn === "output") return { kind: "output", wires: site.block.wires };
  if (builtIn === "input" && site.block.arguments) {
    return { kind: "arguments", parts: site.block.arguments };
  }
  const node = site.builder.sharedNode(builtIn, { kind: builtIn, label: builtIn, scope: 0, span });
  return { kind: "readOnly", node };
}
