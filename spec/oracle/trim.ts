// Much of a generated program is read by nothing, and costs as much to plan as the rest.
import { defineOf, forcesIn, forcesOf, reachOf, writtenIn } from "./program.js";
import type { Body, Expression, Handle, Program, Target } from "./program.js";

/** Takes out the declarations that no selection can make run. */
export function trim(program: Program): void {
  const used = new Set<string>();
  const isDuty = ({ wires }: Target) => reachOf(wires) > 0 || forcesIn(wires, program).length > 0;

  function follow(it: Expression): void {
    if (it.kind === "path") used.add(it.root);
    if (it.kind === "pipe") used.add(it.handle);
    if (it.kind === "loop") trimBody(it.body);
    if (it.kind === "block") followAll(it.targets, it.spread);
    writtenIn(it).forEach(follow);
  }

  function followAll(targets: Target[], spread?: Expression): void {
    for (const { wires } of targets) wires.forEach(follow);
    if (spread) follow(spread);
  }

  function runs(it: Handle | Target): boolean {
    if (used.has(it.name)) return true;
    if ("wires" in it) return isDuty(it);
    const define = defineOf(it, program);
    return define !== undefined && forcesOf(define.body, program).length > 0;
  }

  function trimBody(body: Body): void {
    for (const { name } of body.forces) used.add(name);
    followAll(body.fields);
    const unused = new Set([...body.aliases, ...body.handles]);
    for (let next; (next = [...unused].find(runs));) {
      unused.delete(next);
      used.add(next.callee);
      followAll(next.inputs ?? [next], next.spread);
    }
    body.aliases = body.aliases.filter((alias) => !unused.has(alias));
    body.handles = body.handles.filter((handle) => !unused.has(handle));
  }

  trimBody(program.bridge);
  // Each of these uses only earlier ones.
  for (const { name, body } of program.defines.toReversed()) if (used.has(name)) trimBody(body);
  for (const { name, base } of program.blocks.toReversed()) if (used.has(name)) used.add(base);
  program.defines = program.defines.filter(({ name }) => used.has(name));
  program.blocks = program.blocks.filter(({ name }) => used.has(name));
}
