import type { GraphQLEndpoint } from "./endpoint.js";
import { sendEmpty } from "./responses.js";
import type { Listener } from "./server.js";

/** Only the end of a path counts, so a proxy in front need not strip its prefix. */
export function isGraphQLPath(path: string): boolean {
  return path.endsWith("/graphql") || path.endsWith("/graphql/");
}

export function routeTo(endpoint: GraphQLEndpoint): Listener {
  return (request, response) => {
    const url = request.url!;
    if (url === "/graphql") return endpoint.handle(request, response, "");

    const mark = url.indexOf("?");
    const path = mark < 0 ? url : url.slice(0, mark);
    if (isGraphQLPath(path)) {
      return endpoint.handle(request, response, url.slice(path.length));
    }
    sendEmpty(response, path.endsWith("/health") ? 200 : 404);
  };
}
