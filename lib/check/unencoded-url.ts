// The engine refuses these templates when their operation first runs.
import type { GraphQLSchema } from "graphql";
import { Producers } from "../graphql/schema/producers.js";
import { UrlAudit } from "../scheduler/index.js";
import type { Check } from "./check.js";

export function checkUrls(check: Check, schema: GraphQLSchema | undefined): void {
  const { operations } = check.document;
  let producers: Producers | undefined;
  const audit = new UrlAudit({
    findTool: (name) => check.findTool(name),
    graphOf(operation) {
      const graph = operations[operation];
      return graph && check.isGraphIntact(graph) ? graph : undefined;
    },
    producersFor: (operation) =>
      schema ? (producers ??= new Producers(operations, schema)).ofParent(operation) : [],
  });

  for (const graph of check.graphs.filter((it) => check.isGraphIntact(it))) {
    try {
      for (const { span, message, hint } of audit.unencodedIn(graph)) {
        check.report("unencoded-url", span, message, hint);
      }
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      const message = `The URLs of ${graph.operation} cannot be encoded. ${error.message}`;
      check.report(
        "unencoded-url",
        graph.span,
        message,
        "Write each template in the wire to its URL.",
      );
    }
  }
}
