import type { BatchToolFn } from "bridgeflow";

interface Post {
  title: string;
  authorId: number;
}

interface Author {
  handle: string;
}

// These two stand for the tables of a database.
const authors = new Map<number, Author>([
  [1, { handle: "editor" }],
  [2, { handle: "reviewer" }],
  [3, { handle: "guest" }],
]);
const posts: Post[] = Array.from({ length: 100 }, (_, index) => ({
  title: `Post ${index + 1}`,
  authorId: (index % authors.size) + 1,
}));

export function listPosts(): Post[] {
  return posts;
}

/** One result per input, in order. An `Error` fails that item alone. */
export const findAuthors: BatchToolFn<{ id: number }, Author> = (inputs, { logger }) => {
  const ids = inputs.map(({ id }) => id);
  logger.info(`One lookup for the authors ${ids.join(", ")}`);
  return ids.map((id) => authors.get(id) ?? new Error(`No author ${id}`));
};
findAuthors.bridge = { batch: { maxBatchSize: 100 } };
