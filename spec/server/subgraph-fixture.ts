export const LINK = `extend schema
  @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@shareable"])`;

/** A subgraph of books, spread over files. `batches` lists the ids of each call of its tool. */
export const BOOKS = {
  "link.graphql": LINK,
  "books.graphql": `
    type Book @key(fields: "id") @key(fields: "isbn") { id: ID!, isbn: ID!, title: String }
    type Query { version: Int }`,
  "more.graphql": "type Query { batches: [[ID]] }",
  "books.bridge": `version 1.5
    bridge Book.__resolveReference {
      with findBooks as book
      with input as i
      with output as o
      book.id <- i.id
      o.id <- i.id
      o.isbn <- book.isbn
      o.title <- book.title ?? throw "No title"
    }
    bridge Query.batches with batches`,
  "tools.mjs": `
    const seen = [];
    export const batches = () => seen.splice(0);
    export async function findBooks(inputs) {
      seen.push(inputs.map(({ id }) => id));
      return inputs.map(({ id }) => ({ isbn: id, title: id === "0" ? null : "Book " + id }));
    }
    findBooks.bridge = { batch: true };`,
};
