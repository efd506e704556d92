import { fails, same, toolsOf } from "./support.js";

const obj = toolsOf("obj");
const json = toolsOf("json");
const text = '{"a":1,"__proto__":{"b":null}}';

describe("std.obj", () => {
  it("takes an object apart and puts it together, with __proto__ as data", () => {
    const object = JSON.parse(text);
    same(obj.keys(object), ["a", "__proto__"]);
    same(obj.values(object), [1, { b: null }]);
    same(obj.entries(object)[0], { key: "a", value: 1 });
    same(JSON.stringify(obj.fromEntries(obj.entries(object))), text);
    same(JSON.stringify(obj.pick(object, { keys: ["a", "__proto__"] })), text);
    same(JSON.stringify(obj.omit(object, { keys: [] })), text);
    same(JSON.stringify(obj.camelCase(object)), text);
    same(JSON.stringify(obj.snakeCase(object)), text);
  });

  it("takes empty input", () => {
    same([obj.keys({}), obj.values({}), obj.entries({}), obj.camelCase([])], [[], [], [], []]);
    same([obj.fromEntries([]), obj.pick({}, { keys: [] }), obj.snakeCase({})], [{}, {}, {}]);
  });

  it("does not take a list or a date for an object", () => {
    fails(() => obj.keys([1]), "std.obj.keys expects in to be an object, but got an array");
    fails(() => obj.values(new Date(0)), "but got a date");
  });

  it("fromEntries lets the last entry win, and names a bad one", () => {
    const entries = [{ key: 1, value: "a" }, { key: "1", value: "b" }, { key: "c" }];
    same(obj.fromEntries(entries), { 1: "b", c: undefined });
    fails(() => obj.fromEntries([["a", 1]]), "in[0] to be a { key, value }, but got an array");
    fails(() => obj.fromEntries([{ value: 1 }]), /in\[0\].key .* but got undefined/);
  });

  it("pick and omit go by own keys", () => {
    const keys = ["a", 1, "toString", "__proto__", "none"];
    same(obj.pick({ a: null, b: 2, 1: 3 }, { keys }), { a: null, 1: 3 });
    same(obj.omit({ a: null, b: 2, 1: 3 }, { keys }), { b: 2 });
    fails(() => obj.pick({}, { keys: "a" }), "keys to be an array, but got a string");
    fails(() => obj.omit({}, { keys: [{}] }), /keys\[0\] .* but got an object/);
  });

  const spellings = [
    ["first_name", "firstName", "first_name"],
    ["First Name", "firstName", "first_name"],
    ["FIRST--NAME", "firstName", "first_name"],
    ["HTTPStatus", "httpStatus", "http_status"],
    ["userIDs", "userIds", "user_ids"],
    ["userIDsList", "userIdsList", "user_ids_list"],
    ["URLsByHost", "urlsByHost", "urls_by_host"],
    ["publicAPIsList", "publicApisList", "public_apis_list"],
    ["URLIsValid", "urlIsValid", "url_is_valid"],
    ["XMLAsJson", "xmlAsJson", "xml_as_json"],
    ["AWSUser", "awsUser", "aws_user"],
    ["line_1", "line1", "line_1"],
    ["sha256Sum", "sha256Sum", "sha256_sum"],
    ["größe_über", "größeÜber", "größe_über"],
    ["_user_id", "_userId", "_user_id"],
    ["@type", "@type", "@type"],
    ["2024-05-01", "2024-05-01", "2024-05-01"],
    ["", "", ""],
  ];
  for (const [key, camel, snake] of spellings) {
    it(`respells "${key}"`, () => {
      same(
        [obj.camelCase({ [key]: 1 }), obj.snakeCase({ [key]: 1 })],
        [{ [camel]: 1 }, { [snake]: 1 }],
      );
    });
  }

  it("renames at every depth, and leaves values alone", () => {
    const at = new Date(0);
    same(obj.camelCase([[{ a_b: { c_d: ["e_f", at, null] } }]]), [
      [{ aB: { cD: ["e_f", at, null] } }],
    ]);
  });

  it("refuses keys that collide, and a value that contains itself", () => {
    fails(() => obj.camelCase({ x: { a_b: 1, aB: 2 } }), 'both "a_b" and "aB" to "aB"');
    const circle = {};
    circle.self = circle;
    fails(() => obj.snakeCase(circle), "std.obj.snakeCase got a value that contains itself");
  });
});

describe("std.json", () => {
  it("keeps long integers, and __proto__ as data", () => {
    same(json.parse("[9007199254740993, 1]"), ["9007199254740993", 1]);
    same(json.stringify({ id: 9007199254740993n }), '{"id":9007199254740993}');
    same(json.stringify(json.parse(text)), text);
    same([json.stringify(""), json.stringify(false)], ['""', "false"]);
  });

  it("names the tool when there is no JSON", () => {
    for (const bad of ["", "{a}"]) fails(() => json.parse(bad), "std.json.parse got a string that");
    const circle = [];
    circle.push(circle);
    fails(() => json.stringify(circle), "std.json.stringify got a value that JSON cannot hold");
  });
});
