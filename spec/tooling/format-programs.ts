// Random valid programs, written with random whitespace, comments and letter case.
import fc from "fast-check";

// In the outlines below, a space stands for some whitespace, "~" for optional whitespace, "^" for
// optional spaces on one line, and "§" marks a keyword that may be in any letter case.
const MARKS = /§\w+|[ ~^]/g;

const pick = fc.constantFrom;
const join = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
    .map((texts) => texts.join(""));
const several = (item, separator, maxLength = 5) =>
  fc.array(item, { maxLength }).map((items) => items.join(separator));
const oneOf = (name, ...choices) => fc.oneof({ maxDepth: 4, depthIdentifier: name }, ...choices);

const path = join(
  pick("i", "t", "i.a-1", "i.a_name_that_takes_up_a_good_part_of_the_line"),
  several(pick(".^b", "?.^c", "[~0~]", "[~-~1~]", '[~"k#"~]', "?.~[1]", ".with", ".AS"), "", 2),
);
const scalar = pick(
  "1.50",
  "-~2",
  "1e3",
  "true",
  "null",
  '"#\\u0041"',
  '"{i.a}"',
  '"é\\{"',
  '"{+t(i.a??\\"}\\").in}"',
);

const key = pick("id", "null", "a-1", '"full/name"', '"{k}"');
const comma = pick("", "", "~,");
/** One to three, with commas. */
const items = (item) =>
  join(
    fc.array(item, { minLength: 1, maxLength: 3 }).map((texts) => texts.join("~,~")),
    comma,
  );

const { json, expression, call, step } = fc.letrec((tie) => ({
  json: oneOf(
    "json",
    scalar,
    pick("[~]", "{~}", "[~1~,~]", '{~"span"~:~1~,~}', '["two\nlines"]'),
    join("[~", several(tie("json"), "~,~"), "~]"),
    join("{~", several(join('"key"~:~', tie("json")), "~,~"), "~}"),
  ),
  operand: oneOf(
    "expression",
    path,
    tie("json"),
    join("(~", tie("expression"), "~)"),
    join(pick("t:~", "t.q:~", "t?.q:~t:~"), path),
    join("-~", path),
    join("[~", items(tie("expression")), "~]"),
    join("{~", items(join(key, "~:~", tie("expression"))), "~}"),
    join(fc.oneof(path, tie("call")), several(tie("step"), "", 2)),
  ),
  step: fc.oneof(
    pick(".b", "?.c", "[~0~]", "[~].id", "?.[].a[]?.b", ".[]"),
    join(pick("[", "?.[", ".["), "~", oneOf("expression", path, tie("expression")), "~]"),
  ),
  argument: fc.oneof(
    join(pick("a¤", "h.b¤", ".c¤", '["d-¤"]'), "~<-~", tie("expression")),
    join("e¤~=~", fc.oneof(tie("json"), pick("GET", "/v1/{id} "))),
  ),
  call: oneOf(
    "expression",
    pick("t(~)", "t(p=/a,q=/b)", "std.arr.sum(~i.rows[].n~)"),
    join(pick("t(~", "t.q(~", "std.arr.first(~"), tie("expression"), comma, "~)"),
    join(pick("t(~", "t(~i.a~,~"), items(tie("argument")), "~)"),
  ),
  expression: oneOf(
    "expression",
    tie("operand"),
    join(tie("operand"), pick("~+~", " -~", "~*~", "~==~", " < ", " and "), tie("operand")),
    join("not ", tie("operand")),
    join(tie("operand"), pick("~??~", "~||~", " catch "), tie("expression")),
    join(tie("operand"), "~??~", pick('throw~"no"', 'panic~"{i.a}"')),
    join(tie("operand"), " catch ", pick("error.code", "error.status~==~404~?~null :~throw error")),
    join(tie("operand"), "~??~throw~{~message~:~", tie("operand"), pick("", '~,~code~:~"C"'), "~}"),
    join(tie("operand"), "~?~", tie("operand"), " :~", tie("expression")),
    join("i.c~?~i.a:~", tie("expression")),
    join(
      path,
      "~[~]~§as x~{~",
      several(join(pick(".v", '["w"]', "...", "."), "~<-~", tie("expression")), " ", 2),
      pick("", " .g~<-~x~??~continue", " .g~<-~x~||~break 1"),
      "~}",
    ),
  ),
}));

const constant = fc.oneof(json, pick("GET", "/v1/{id}/a,b "));
const statement = fc.oneof(
  join("o.f¤~<-~", expression),
  join("o.f¤~<-~", call, several(step, "", 2)),
  join("o.f¤~=~", constant),
  join("o.f¤~{~", several(join(".s¤~<-~", expression), " ", 2), "~}"),
  join("§alias a¤~<-~", expression),
  join("§alias (", expression, ")~§as a¤"),
  pick("§force t", "§force t catch null", "§with std.~audit~@~1.2.3 §as h¤ §memoize"),
);
// A call can have only one.
const undo = fc.oneof(fc.constant(""), join(" §undo t~<-~", expression));
const handles = "§with §input §as i §with echo §as t §with §output §as o ";
const block = fc.oneof(
  join("§const c¤~=~", constant),
  join(
    "§tool a.t¤ §from echo",
    pick("", "~{~}", "~{~§on §error~=~null .p~=~/a}", "~{~§on §error~<-~[~error.code~]~}"),
  ),
  fc.constant("§bridge Query.p¤ §with echo"),
  join(
    pick("§bridge Query.~q¤", "§define d¤"),
    "~{~",
    handles,
    several(statement, " "),
    undo,
    "~}",
  ),
);
const outline = join("~", pick("", "§version 1.5 "), several(block, " ", 3), "~");

const GAPS = [" ", " ", " ", " ", "\t", "\u00a0", "\n", "\r\n", "\n\n\n  "];
const COMMENTS = ['#¤ "{\n', " #¤, }  \r", "\n# ¤\n", "\n\n#¤\n\n  # ¤ #\n"];

function fillIn(text: string, choices: number[], withComments: boolean): string {
  const gaps = withComments ? [...GAPS, ...COMMENTS] : GAPS;
  let marks = 0;
  let names = 0;
  return text
    .replace(MARKS, (mark) => {
      const choice = choices[marks++ % choices.length];
      if (mark === "^") return choice % 3 ? "" : " ";
      if (mark.startsWith("§")) return choice % 3 ? mark.slice(1) : mark.slice(1).toUpperCase();
      return mark === "~" && choice % 2 ? "" : gaps[choice % gaps.length];
    })
    .replaceAll("¤", () => String(names++));
}

const choices = fc.array(fc.nat(1000), { minLength: 20, maxLength: 60 });

export const programs = fc.tuple(outline, choices, fc.boolean()).map((args) => fillIn(...args));

/** Two ways of writing one program. */
export const programPairs = fc
  .tuple(outline, choices, choices)
  .map(([text, a, b]) => [fillIn(text, a, false), fillIn(text, b, false)]);
