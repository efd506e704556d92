import { describeCases, perItem } from "../support/cases.js";

const rows = (...values) => values.map((v) => ({ v }));

// The stand-in tool `many` takes at most three inputs a call.
describeCases("batches", {
  "a loop is one batch": {
    body: perItem("many as t"),
    input: { list: [1, 2, 3] },
    data: rows(1, 2, 3),
    calls: { many: 1 },
  },
  "split by maxBatchSize": {
    body: perItem("many as t"),
    input: { list: [1, 2, 3, 4] },
    data: rows(1, 2, 3, 4),
    calls: { many: 2 },
  },
  "an empty list makes no call": {
    body: perItem("many as t"),
    input: { list: [] },
    data: [],
    calls: {},
  },
  "a single handle is a batch of one": {
    body: "with many as t\n t.v = 1\n o <- t",
    data: { v: 1 },
    calls: { many: 1 },
  },
  "handles share a batch": {
    body: "with many as a\n with many as b\n a.v = 1\n b.v = 2\n o.v <- a.v + b.v",
    data: { v: 3 },
    calls: { many: 1 },
  },
  "so do pipes": {
    body: "with many as t\n o <- i.list[] as x { .v <- t.v:x }",
    input: { list: [1, 2] },
    data: rows({ v: 1 }, { v: 2 }),
    calls: { many: 1 },
  },
  "nested loops": {
    body: "o <- i.list[] as row { .v <- row[] as x { with many as t  t.v <- x  .v <- t.v } }",
    input: { list: [[1], [2, 3]] },
    data: rows(rows(1), rows(2, 3)),
    calls: { many: 1 },
  },
  "and defines": {
    blocks: "define d { with many as m  with input as i  with output as o  m <- i  o <- m }",
    body: perItem("d as t"),
    input: { list: [1, 2] },
    data: rows(1, 2),
    calls: { many: 1 },
  },
  "a batch after another call is still one batch": {
    body: perItem("echo as t", "with many as b  b.v <- t.v  .v <- b.v"),
    input: { list: [1, 2, 3] },
    data: rows(1, 2, 3),
    calls: { echo: 3, many: 1 },
  },
  "a batch that feeds a batch makes two calls": {
    body: perItem("many as t", "with many as b  b.v <- t.v  .v <- b.v"),
    input: { list: [1, 2, 3] },
    data: rows(1, 2, 3),
    calls: { many: 2 },
  },
  "memoize removes repeats first": {
    body: perItem("many as t memoize"),
    input: { list: [1, 2, 1, 2, 3] },
    data: rows(1, 2, 1, 2, 3),
    calls: { many: 1 },
  },
  "an Error fails only its item": {
    body: perItem("many as t", '.v <- t.v catch "x"'),
    input: { list: [1, "bad"] },
    data: rows(1, "x"),
    calls: { many: 1 },
  },
  "on error takes an item's Error": {
    blocks: 'tool safe from many { on error = {"v": 0} }',
    body: perItem("safe as t"),
    input: { list: [1, "bad"] },
    data: rows(1, 0),
    calls: { many: 1 },
  },
  "a result of the wrong length": {
    body: perItem("short as t"),
    input: { list: [1, 2] },
    error: /short/,
  },
});
