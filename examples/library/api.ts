import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { promisify } from "node:util";
import jsonServer from "json-server";

export interface LibraryApi {
  url: string;
  close(): Promise<void>;
}

/** Serves what library.yaml describes on a free loopback port. Writes last until it stops. */
export async function startLibraryApi(log: (request: string) => void): Promise<LibraryApi> {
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

  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  return { url: `http://127.0.0.1:${port}`, close: promisify(server.close.bind(server)) };
}
