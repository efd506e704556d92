import jsonServer from "json-server";
import { listenOnLoopback, type RunningApi } from "../listen.js";

/** Serves what library.yaml describes on a free loopback port. Writes last until it stops. */
export function startLibraryApi(log: (request: string) => void): Promise<RunningApi> {
  const authors = [
    { id: 1, full_name: "Jane Austen" },
    { id: 2, full_name: "Mary Shelley" },
  ];
  const books = [
    { id: 1, title: "Emma", author_id: 1, status: "on-shelf" },
    { id: 2, title: "Persuasion", author_id: 1, status: "on-loan" },
    { id: 3, title: "Frankenstein", author_id: 2, status: "on-shelf" },
  ];
  const app = jsonServer.create().use(jsonServer.bodyParser);

  app.use((request, _response, next) => {
    log(`${request.method} ${request.url}`);
    next();
  });
  app.post("/books", (request, response, next) => {
    const book = request.body as Record<string, unknown>;
    book.status = "on-shelf";
    if (authors.some(({ id }) => id === book.author_id)) next();
    else response.status(422).json({ author_id: "is not known" });
  });
  app.use(jsonServer.router({ authors, books }));
  return listenOnLoopback(app);
}
