import type { Logger } from "../base/tool-types.js";
import { describeType, hasFields, type Fields } from "../base/values.js";
import { readEnvFile } from "./env-file.js";

/** The flags that fill `context.env`. */
export interface EnvironmentOptions {
  env?: string[];
  envFile?: string[];
}

/** A later file wins over an earlier one, and a variable that `--env` names over both. */
export async function readEnvironment(
  { env: names = [], envFile: paths = [] }: EnvironmentOptions,
  logger: Logger,
): Promise<Readonly<Fields>> {
  const variables = new Map<string, string>();
  for (const path of paths) {
    for (const [name, value] of await readEnvFile(path)) variables.set(name, value);
  }
  for (const name of names) {
    if (Object.hasOwn(process.env, name)) variables.set(name, process.env[name]!);
    else if (!variables.has(name)) logger.warn?.(`--env ${name}: that variable is not set`);
  }
  // Frozen, because all requests share it.
  return Object.freeze(Object.fromEntries(variables));
}

/** The context, with the variables of the flags over those of its own `env`. */
export async function withEnvironment(
  context: Fields | undefined,
  options: EnvironmentOptions,
  logger: Logger,
): Promise<Fields | undefined> {
  if (!options.env && !options.envFile) return context;
  const own = context?.env ?? {};
  if (!hasFields(own)) {
    throw new Error(`Cannot add variables to the \`env\` of --context: it is ${describeType(own)}`);
  }
  return { ...context, env: { ...own, ...(await readEnvironment(options, logger)) } };
}
