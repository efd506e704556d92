// What an import would do to the clients of the folder's schema.
import { join } from "node:path";
import { buildASTSchema, concatAST, findBreakingChanges, parse, Source } from "graphql";
import { mergeTypeDefs } from "@graphql-tools/merge";
import type { GraphQLSchema } from "graphql";
import { messageOf } from "../../base/values.js";
import { namesIn } from "./base.js";
import type { Plan } from "./plan.js";
import { readIfThere } from "./text-file.js";

type Files = Map<string, string | undefined>;

export interface SchemaChanges {
  breaking: string[];
  /** Why the schema will not load, if it does now. */
  problem?: string;
}

const SCHEMA_FILE = /^[^.].*\.graphql$/i;

/** Clients see the edited files, and those that the user has added. */
export async function findSchemaChanges(plan: Plan): Promise<SchemaChanges> {
  const changed = [...plan.texts].filter(([name]) => SCHEMA_FILE.test(name));
  if (changed.length === 0 || plan.isFirst) return { breaking: [] };
  const before: Files = new Map();
  for (const name of (await namesIn(plan.folder)).filter((it) => SCHEMA_FILE.test(it))) {
    before.set(name, (await readIfThere(join(plan.folder, name)))?.text);
  }

  const [old, next] = [schemaOf(before), schemaOf(new Map([...before, ...changed]))];
  if (typeof old !== "string" && typeof next !== "string") return { breaking: compare(old, next) };
  // The user's files may need types from other folders, but what the imports write is whole.
  const [wrote, writes] = [schemaOf(plan.wrote), schemaOf(plan.writes)];
  return {
    breaking: typeof wrote === "string" || typeof writes === "string" ? [] : compare(wrote, writes),
    ...(typeof old !== "string" && typeof next === "string" && { problem: next }),
  };
}

function compare(old: GraphQLSchema, next: GraphQLSchema): string[] {
  const descriptions = findBreakingChanges(old, next).map(({ description }) => description);
  // No valid operation names a scalar that nothing uses.
  return descriptions.filter((it) => !it.startsWith("Standard scalar"));
}

/** Or else the reason why there is none. */
function schemaOf(files: Files): GraphQLSchema | string {
  try {
    const documents = [...files].flatMap(([name, text]) =>
      text?.trim() && SCHEMA_FILE.test(name) ? parse(new Source(text, name)) : [],
    );
    return buildASTSchema(mergeTypeDefs(concatAST(documents)), { assumeValid: true });
  } catch (error) {
    return messageOf(error);
  }
}
