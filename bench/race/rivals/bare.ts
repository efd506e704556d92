// No GraphQL at all: the three answers written out by hand on node:http, with no checks.
import { createServer } from "node:http";
import type { Post, User } from "../blog.js";
import { get } from "./client.js";
import { port } from "./setup.js";

const NEEDS_ESCAPES = /["\\\p{Cc}\p{Cs}]/u;

function quoted(text: string): string {
  return NEEDS_ESCAPES.test(text) ? JSON.stringify(text) : `"${text}"`;
}

function userJson({ id, name, email }: User): string {
  return `{"id":${id},"name":${quoted(name)},"email":${quoted(email)}}`;
}

async function answer(query: string, token: string | undefined): Promise<string> {
  if (query.includes("greet")) return '{"data":{"greet":"Hello World!"}}';

  const posts = await get<Post[]>("/posts", token);
  if (!query.includes("user")) {
    return `{"data":{"posts":[${posts.map(({ title }) => `{"title":${quoted(title)}}`)}]}}`;
  }

  const ids = [...new Set(posts.map((post) => post.userId))];
  const users = await Promise.all(ids.map((id) => get<User>(`/users/${id}`, token)));
  const written = new Map(users.map((user) => [user.id, userJson(user)]));
  const rows = posts.map(
    ({ id, userId, title }) =>
      `{"id":${id},"userId":${userId},"title":${quoted(title)},"user":${written.get(userId)}}`,
  );
  return `{"data":{"posts":[${rows}]}}`;
}

createServer((request, response) => {
  let body = "";
  request.on("data", (chunk) => (body += chunk));
  request.on("end", async () => {
    const json = await answer(JSON.parse(body).query, request.headers.authorization);
    const length = Buffer.byteLength(json);
    response.writeHead(200, { "content-type": "application/json", "content-length": length });
    response.end(json);
  });
}).listen(port, "127.0.0.1");
