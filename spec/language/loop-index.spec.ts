import { describeCases } from "../support/cases.js";

const input = { list: ["a", null, "c"], grid: [[1, 2], [3]] };

describeCases("a loop's index", {
  "is the position in the source, whatever is dropped": {
    body: "o <- i.list[] as x, n { .v <- x ?? continue  .at <- n }",
    input,
    data: [
      { v: "a", at: 0 },
      { v: "c", at: 2 },
    ],
  },
  "reaches a call, and a guard": {
    body: "o <- i.list[] as x, n { with echo  echo.v <- n  alias ok <- n < 2 || break  . <- echo.v }",
    input,
    data: [0, 1],
    calls: { echo: 2 },
  },
  "is that of each loop in a nest": {
    body: 'o <- i.grid[] as row, r { . <- row[] as cell, c { . <- "{r}.{c}" } }',
    input,
    data: [["0.0", "0.1"], ["1.0"]],
  },
  "is that of each loop in a nest that waits": {
    body: "o <- i.grid[] as row, r { . <- row[] as cell, c { with echo  echo.v <- r * 10 + c  . <- echo.v } }",
    input,
    data: [[0, 1], [10]],
  },
  "stands among the arguments of a call, and in a branch": {
    body: "with echo  o <- echo(v <- i.list[] as x, n { . <- x ? n:9 }, w = 1)",
    input,
    data: { v: [0, 9, 2], w: 1 },
  },
  "cannot share the element's name": {
    body: "o <- i.list[] as x, x { }",
    refused: /Duplicate handle "x"/,
  },
  "cannot be wired into": { body: "o <- i.list[] as x, n { n.a = 1 }", refused: /read-only/ },
});
