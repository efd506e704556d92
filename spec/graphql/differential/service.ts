// A generated schema, with its resolvers and bridges in place.
import { buildSchema } from "graphql";
import { bridgeTransform, parseBridge } from "../../../lib/index.js";
import { BridgeWriter } from "./bridges.js";
import { Data } from "./data.js";
import type { Dice } from "./dice.js";
import { implementLeaves } from "./leaves.js";
import { addIsTypeOf, addResolver, addResolveType } from "./resolvers.js";
import { generateSchema } from "./schema.js";
import { toolsOver } from "./tools.js";

export interface Service {
  schema;
  data: Data;
  /** All of it as text, for the report of a failure. */
  description: string;
}

export function generateService(dice: Dice): Service {
  const mishapRate = dice.pick([0, 0.01, 0.03, 0.08, 0.2]);
  const bridgeRate = dice.pick([0, 0.2, 0.4, 0.6]);
  const resolverRate = dice.pick([0, 0.2, 0.5]);
  const options = {
    executor: dice.chance(0.25) ? "interpreted" : "compiled",
    partialSuccess: !dice.chance(0.15),
  };

  const sdl = generateSchema(dice);
  const base = buildSchema(sdl);
  implementLeaves(base);
  const data = new Data(base, mishapRate);
  const writer = new BridgeWriter(data, dice);
  const handWritten = [];
  const bridges = ["version 1.5"];

  for (const type of ["Face", "Either"].map((name) => base.getType(name))) {
    if (dice.chance(0.4)) handWritten.push(addResolveType(type, data, dice));
  }
  for (const type of ["Query", "Mutation", "A", "B", "C"].map((name) => base.getType(name))) {
    const isRoot = ["Query", "Mutation"].includes(type.name);
    if (!isRoot && dice.chance(0.2)) handWritten.push(addIsTypeOf(type, data, dice));
    for (const field of Object.values(type.getFields())) {
      if (field.name !== "constructor" && dice.chance(isRoot ? bridgeRate * 1.5 : bridgeRate / 2)) {
        bridges.push(writer.bridgeFor(type, field));
      } else if (type.name === "Mutation" || dice.chance(resolverRate)) {
        handWritten.push(addResolver(type, field, data, dice));
      }
    }
  }

  const text = bridges.join("\n");
  const settings = JSON.stringify({ mishapRate, ...options });
  return {
    schema: bridgeTransform(base, parseBridge(text), { ...options, tools: toolsOver(data) }),
    data,
    description: [sdl, text, handWritten.join("\n"), settings].join("\n\n"),
  };
}
