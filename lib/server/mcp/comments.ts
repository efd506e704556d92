import { TokenKind } from "graphql";
import type { OperationDefinitionNode, Token, VariableDefinitionNode } from "graphql";

/** Its description, where graphql-js reads one, or else the comment on the lines right above it. */
export function descriptionOf(
  node: OperationDefinitionNode | VariableDefinitionNode,
): string | undefined {
  const { description } = node as { description?: { value: string } };
  if (description) return description.value;

  const lines: string[] = [];
  for (let token = node.loc!.startToken; hasCommentAbove(token); token = token.prev!) {
    lines.unshift(token.prev!.value.replace(/^ /, "").trimEnd());
  }
  return lines.join("\n").trim() || undefined;
}

function hasCommentAbove({ prev, line }: Token): boolean {
  if (prev?.kind !== TokenKind.COMMENT || prev.line !== line - 1) return false;
  // One at the end of a line is about that line.
  return prev.prev!.line !== prev.line;
}
