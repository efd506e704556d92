// A tuned server of the usual kind: Fastify, graphql-jit, a loader and an undici pool.
import { readFileSync } from "node:fs";
import type { IncomingMessage } from "node:http";
import type { Post, User } from "../blog.js";
import { get } from "./client.js";
import { port, requirePeer, schemaFile } from "./setup.js";

/** As much of Fastify as is used here. Its own types are not installed for a type check. */
interface Fastify {
  register(plugin: unknown, options: object): void;
  listen(address: { port: number; host: string }): Promise<string>;
}

interface Context {
  token: string | undefined;
}

function posts(_parent: unknown, _args: unknown, { token }: Context): Promise<Post[]> {
  return get("/posts", token);
}

function usersOf(queries: { obj: Post }[], { token }: Context): Promise<User[]> {
  return Promise.all(queries.map(({ obj }) => get<User>(`/users/${obj.userId}`, token)));
}

const app = (requirePeer("fastify") as () => Fastify)();
app.register(requirePeer("mercurius"), {
  schema: readFileSync(schemaFile, "utf8"),
  jit: 1,
  context: ({ headers }: IncomingMessage): Context => ({ token: headers.authorization }),
  resolvers: { Query: { greet: () => "Hello World!", posts } },
  // `get` shares equal calls already.
  loaders: { Post: { user: { loader: usersOf, opts: { cache: false } } } },
});
await app.listen({ port, host: "127.0.0.1" });
