// The three queries of tailcallhq/graphql-benchmarks, on made-up data of the same shape.
import { listOf } from "../tools.js";

const WORDS = ["alpha", "bravo", "charlie", "delta", "echo", "foxtrot", "golf"];

function words(seed: number, count: number): string {
  return listOf(count, (n) => WORDS[(seed * 3 + n * n) % WORDS.length]).join(" ");
}

export const users = listOf(10, (n) => ({
  id: n + 1,
  name: `User ${n + 1}`,
  username: `user${n + 1}`,
  email: `user${n + 1}@example.com`,
  phone: "555-0100",
  website: "example.com",
  address: {
    street: words(n, 2),
    suite: `Apt. ${n}`,
    city: words(n, 1),
    zipcode: "12345-6789",
    geo: { lat: "-37.3159", lng: "81.1496" },
  },
  company: { name: words(n, 2), catchPhrase: words(n, 5), bs: words(n, 4) },
}));

export const posts = listOf(100, (n) => ({
  userId: Math.floor(n / 10) + 1,
  id: n + 1,
  title: words(n, 6),
  body: listOf(4, (line) => words(n + line, 6)).join("\n"),
}));

export type User = (typeof users)[number];
export type Post = (typeof posts)[number];

export interface Row {
  /** What `--only` calls it. */
  name: string;
  label: string;
  query: string;
  data: unknown;
  /** With one token, requests can share calls in flight. With a token each, none can. */
  hasTokenEach: boolean;
}

const greet = { name: "greet", query: "{greet}", data: { greet: "Hello World!" } };

const titles = {
  name: "posts",
  query: "{posts{title}}",
  data: { posts: posts.map(({ title }) => ({ title })) },
};

const withUsers = {
  name: "users",
  query: "{posts{id,userId,title,user{id,name,email}}}",
  data: {
    posts: posts.map(({ id, userId, title }) => {
      const { name, email } = users[userId - 1]!;
      return { id, userId, title, user: { id: userId, name, email } };
    }),
  },
};

export const ROWS: readonly Row[] = [
  { ...greet, label: "greet", hasTokenEach: false },
  { ...titles, label: "posts, calls can be shared", hasTokenEach: false },
  { ...withUsers, label: "posts with users, calls can be shared", hasTokenEach: false },
  { ...titles, label: "posts, a token each", hasTokenEach: true },
  { ...withUsers, label: "posts with users, a token each", hasTokenEach: true },
];
