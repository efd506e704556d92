// The mutations that are running. One outlives a client that leaves, so the open connections do not
// tell a shutdown of it. They are kept for the whole process, since one outlives a reload too.
import { Kind } from "graphql";
import type { DocumentNode, OperationDefinitionNode, SelectionSetNode } from "graphql";
import { log } from "../log.js";
import { shortened } from "../monitoring/exchange.js";

export interface Mutation {
  document: DocumentNode;
  operation: OperationDefinitionNode;
}

const running = new Map<Promise<unknown>, Mutation>();

/** `answer` never rejects. */
export function trackMutation(answer: Promise<unknown>, mutation: Mutation): void {
  running.set(answer, mutation);
  void answer.then(() => running.delete(answer));
}

export async function whenMutationsEnd(): Promise<void> {
  while (running.size > 0) await Promise.all(running.keys());
}

/** For a process that is about to end: someone has to look at what these have left half done. */
export function logCutMutations(): void {
  for (const mutation of running.values()) {
    const operation = shortened(mutation.operation.name?.value ?? "(anonymous)");
    log.error?.({ operation, fields: rootFieldsOf(mutation) }, "[serve] mutation cut short");
  }
}

function rootFieldsOf({ document, operation }: Mutation): string[] {
  const fragments = new Map<string, SelectionSetNode>();
  for (const definition of document.definitions) {
    if (definition.kind !== Kind.FRAGMENT_DEFINITION) continue;
    fragments.set(definition.name.value, definition.selectionSet);
  }

  function fieldsIn({ selections }: SelectionSetNode): string[] {
    return selections.flatMap((selection) => {
      if (selection.kind === Kind.FIELD) return [selection.name.value];
      if (selection.kind === Kind.INLINE_FRAGMENT) return fieldsIn(selection.selectionSet);
      const spread = fragments.get(selection.name.value);
      fragments.delete(selection.name.value);
      return spread ? fieldsIn(spread) : [];
    });
  }
  return [...new Set(fieldsIn(operation.selectionSet))];
}
