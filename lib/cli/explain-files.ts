import { getOperationAST, validate } from "graphql";
import { Check } from "../check/check.js";
import { readAccessRules } from "../graphql/access/rules.js";
import { withDefer } from "../graphql/selecting/defer.js";
import { conditionsOf, fragmentsOf, Query } from "../graphql/selecting/query.js";
import { readBridgeFiles } from "../node/bridge-files.js";
import { loadTools } from "../node/load-tools.js";
import { readTextFile } from "../node/read-text.js";
import { analyze } from "../parser/index.js";
import { parseDocument } from "../server/client-documents.js";
import { findFiles } from "../server/files.js";
import { loadSchema } from "../server/schema.js";
import type { Settings } from "../settings/model.js";
import { Explainer, type Explanation } from "../tooling/explain/index.js";
import { readJsonOption } from "./json-option.js";

export interface ExplainOptions extends Pick<Settings, "schema" | "tools" | "access"> {
  query: string;
  operationName?: string;
  variables?: string;
}

export async function explainFiles(paths: string[], options: ExplainOptions): Promise<Explanation> {
  const files = await findFiles(paths, options.schema);
  const analysis = analyze(await readBridgeFiles(files.bridges));
  if (!analysis.problems.isEmpty) throw analysis.problems.toError();
  const schema = await loadSchema(files.schemas, { allowUnknownDirectives: true });

  const { text, filename = "--query" } = options.query.startsWith("@")
    ? await readTextFile(options.query.slice(1))
    : { text: options.query, filename: undefined };
  const document = parseDocument(text, filename);
  const errors = validate(withDefer(schema), document);
  if (errors.length > 0) throw new Error(errors.map(String).join("\n\n"));
  const { operationName } = options;
  const operation = getOperationAST(document, operationName);
  if (!operation && operationName) throw new Error(`The query has no operation "${operationName}"`);
  if (!operation) throw new Error("Say which operation of the query, with --operation-name");

  const variables = await readJsonOption("--variables", options.variables);
  const conditions = conditionsOf(operation, variables);
  const check = new Check(analysis, await loadTools(options.tools));
  const bridges = Object.keys(check.document.operations);
  const { rules } = readAccessRules(schema, { hasIssuer: true, patterns: options.access, bridges });
  const explainer = new Explainer(check, schema, rules);
  return explainer.explain(operation, new Query(fragmentsOf(document), conditions));
}
