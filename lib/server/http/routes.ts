import type { IncomingMessage } from "node:http";
import type { GraphQLEndpoint } from "./endpoint.js";
import { sendEmpty } from "./responses.js";
import type { Listener } from "./server.js";

export function pathOf({ url = "" }: IncomingMessage): string {
  const mark = url.indexOf("?");
  return mark < 0 ? url : url.slice(0, mark);
}

/** Only the end of a path counts, so a proxy in front need not strip its prefix. */
export function isGraphQLPath(path: string): boolean {
  return path.endsWith("/graphql") || path.endsWith("/graphql/");
}

export function isHealthPath(path: string): boolean {
  return path.endsWith("/health");
}

export function routeTo(endpoint: GraphQLEndpoint): Listener {
  return (request, response) => {
    const url = request.url!;
    if (url === "/graphql") return endpoint.handle(request, response, "");

    const path = pathOf(request);
    if (isGraphQLPath(path)) {
      return endpoint.handle(request, response, url.slice(path.length));
    }
    sendEmpty(response, isHealthPath(path) ? 200 : 404);
  };
}
