// Valid calls of every operation in ./descriptions, with the request that each must send.
// A header that is undefined must be absent. `reply` is the upstream's, and `data` the field's value.

export const LONG = "9007199254740993";

export const secrets = {
  API_API_KEY: "header-secret",
  API_QUERY_API_KEY: "query-secret",
  API_COOKIE_API_KEY: "cookie-secret",
  API_USERNAME: "ann",
  API_PASSWORD: "päss",
  API_TOKEN: "token-secret",
  API_CLIENT_ID: "client",
  API_CLIENT_SECRET: "client-secret",
};

export const contextWith = (tokenServer) => ({
  env: { ...secrets, API_TOKEN_URL: tokenServer.url },
  headers: { authorization: "Bearer from-client" },
});

export const grantToken = () => ({ json: { access_token: "granted", token_type: "Bearer" } });

const shop = {
  "simple path parameters": {
    query: `{ simplePath(text: "a/b c?", list: ["x", "y z"], point: { xPos: 1, yPos: 2 }, exploded: { xPos: 3, yPos: 4 }) }`,
    sends: "GET /simple/a%2Fb%20c%3F/x,y%20z/x_pos,1,y_pos,2/x_pos=3,y_pos=4",
    data: true,
  },
  "label path parameters": {
    query: `{ labelPath(text: "a", list: ["b", "c"], exploded: ["d", "e"]) }`,
    sends: "GET /label/.a/.b,c/.d.e",
  },
  "matrix path parameters": {
    query: `{ matrixPath(text: "a", list: ["b", "c"], exploded: ["d", "e"]) }`,
    sends: "GET /matrix/;text=a/;list=b,c/;exploded=d;exploded=e",
  },
  "no parameter that was not given": { query: "{ search }", sends: "GET /search" },
  "no parameter that is null": {
    query:
      "{ search(pageSize: null, commas: null, deep: null, flat: null, spread: null, json: null) }",
    sends: "GET /search",
  },
  "zero and false": {
    query: "{ search(pageSize: 0, inStock: false) }",
    sends: "GET /search?page_size=0&in-stock=false",
  },
  "lists in a query": {
    query: `{ search(repeated: ["a", "b&c"], commas: ["d", "e,f"], spaces: ["g", "h"], pipes: ["i", "j"], states: [IN_STOCK, SOLD]) }`,
    sends:
      "GET /search?repeated=a&repeated=b%26c&commas=d,e%2Cf&spaces=g%20h&pipes=i|j&states=in-stock&states=sold",
  },
  "objects in a query": {
    query: "{ search(deep: { xPos: 1 }, flat: { xPos: 2, yPos: 3 }, spread: { yPos: 4 }) }",
    sends: "GET /search?deep%5Bx_pos%5D=1&flat=x_pos,2,y_pos,3&y_pos=4",
  },
  "no key without its value": {
    query: "{ search(flat: { xPos: null, yPos: 3 }) }",
    sends: "GET /search?flat=y_pos,3",
  },
  "JSON in a query": {
    query: "{ search(json: { xPos: 1 }) }",
    sends: "GET /search?json=%7B%22x_pos%22%3A1%7D",
  },
  "parameters with names that httpCall reserves": {
    query: `{ reserved(path: "a", method: "b", baseUrl: "c", headers: "d", http: "e", cache: "f") }`,
    sends: "GET /reserved?path=a&method=b&baseUrl=c&headers=d&http=e&cache=f",
  },
  "headers and cookies": {
    query: `{ headers(xCount: 0, xList: ["a", "b"], xPoint: { xPos: 1, yPos: 2 }, xJson: { xPos: 3 }, sessionId: "a; b=c", seen: ["d", "e"]) }`,
    sends: "GET /headers",
    headers: {
      "x-count": "0",
      "x-list": "a,b",
      "x-point": "x_pos=1,y_pos=2",
      "x-json": '{"x_pos":3}',
      cookie: "session_id=a%3B%20b=c; seen=d,e",
    },
  },
  "a type that contains itself": {
    query: `mutation { createItem(input: { displayName: "a", priceList: { in_euro: 1.5 }, subItems: [{ displayName: "b", oldCode: null, state: IN_STOCK }] })
      { displayName madeAt priceList subItems { subItems { displayName state } } } }`,
    sends: "POST /items",
    headers: { "content-type": "application/json" },
    body: '{"display_name":"a","sub_items":[{"display_name":"b","old_code":null,"state":"in-stock"}],"price_list":{"in_euro":1.5}}',
    reply: {
      json: {
        made_at: 1700000000000,
        price_list: { in_euro: 2 },
        sub_items: [{ sub_items: [{ display_name: "c", state: "sold" }] }],
      },
    },
    data: {
      displayName: null,
      madeAt: 1700000000000,
      priceList: { in_euro: 2 },
      subItems: [{ subItems: [{ displayName: "c", state: "SOLD" }] }],
    },
  },
  "a write of which nothing is read": {
    query: `mutation { createItem(input: { displayName: "a", barCode: ${LONG} }) { __typename } }`,
    sends: "POST /items",
    body: `{"display_name":"a","bar_code":${LONG}}`,
  },
  "a long integer as a literal": {
    query: `{ item(itemId: ${LONG}) { itemId } }`,
    sends: `GET /items/${LONG}`,
    reply: { body: `{"item_id":${LONG}}`, headers: { "content-type": "application/json" } },
    data: { itemId: LONG },
  },
  "long integers as variables": {
    query: "mutation ($ids: [BigInt!]!) { putIds(input: $ids) }",
    variables: { ids: [1, "2", `-${LONG}`] },
    sends: "PUT /ids",
    body: `[1,2,-${LONG}]`,
    reply: { body: `[1,-${LONG}]`, headers: { "content-type": "application/json" } },
    data: [1, `-${LONG}`],
  },
  "a null, and no absent field": {
    query:
      "mutation ($name: String) { changeItem(itemId: 1, input: { displayName: $name, sellerId: null }) }",
    sends: "PATCH /items/1",
    headers: { "content-type": "application/merge-patch+json" },
    body: '{"seller_id":null}',
  },
  "no body that was not given": {
    query: "mutation { changeItem(itemId: 1) }",
    sends: "PATCH /items/1",
    headers: { "content-type": undefined },
  },
  "an operation without an id": {
    query: "mutation { deleteItemsByItemId(itemId: 1) }",
    sends: "DELETE /items/1",
    data: true,
  },
  allOf: {
    query: `{ seller(id: "s") { fullName shopName } }`,
    sends: "GET /sellers/s",
    reply: { json: { full_name: "a", shop_name: "b" } },
    data: { fullName: "a", shopName: "b" },
  },
  "oneOf with a discriminator": {
    query: `mutation { pay(input: { card: { payKind: "card", lastFour: "1234" } })
      { ... on Card { lastFour } ... on Transfer { bankName } } }`,
    sends: "POST /payments",
    body: '{"pay_kind":"card","last_four":"1234"}',
    reply: {
      json: [
        { pay_kind: "Transfer", bank_name: "a", last_four: "0" },
        { pay_kind: "card", last_four: "1" },
      ],
    },
    data: [{ bankName: "a" }, { lastFour: "1" }],
  },
  "oneOf by required keys, or else as JSON": {
    query: "{ contacts { clear { ... on Phone { phoneNo } ... on Mail { mailTo } } unclear } }",
    sends: "GET /contacts",
    reply: { json: { clear: [{ mail_to: "a" }, { phone_no: "b" }], unclear: { c_d: "e" } } },
    data: { clear: [{ mailTo: "a" }, { phoneNo: "b" }], unclear: { c_d: "e" } },
  },
  "a form": {
    query: `mutation { sendForm(input: { fullName: "a b&c", bigId: ${LONG}, tags: ["d", "e"], sizes: ["f", "g"] }) }`,
    sends: "POST /form",
    headers: { "content-type": "application/x-www-form-urlencoded" },
    body: `full_name=a+b%26c&big_id=${LONG}&tags=d&tags=e&sizes=f,g`,
  },
  "a file among fields": {
    query: `mutation { upload(input: { altText: "a", theFile: { base64: "aGk=", filename: "b.txt", contentType: "text/plain" } }) }`,
    sends: "POST /upload",
    parts: [
      ["alt_text", "a"],
      ["the_file", "b.txt", "text/plain", "hi"],
    ],
  },
  bytes: {
    query: `mutation { putBytes(input: "aGk=") }`,
    sends: "PUT /bytes",
    headers: { "content-type": "image/png", accept: "image/png" },
    body: "hi",
    reply: { body: Buffer.from([0xff, 0, 0xfe]) },
    data: "/wD+",
  },
  text: {
    query: `mutation { putText(input: "{ é") }`,
    sends: "PUT /text",
    headers: { "content-type": "text/plain" },
    body: "{ é",
    reply: { body: "12" },
    data: "12",
  },
  "no word for a text that is null": {
    query: "mutation { putText(input: null) }",
    sends: "PUT /text",
  },
  "a JSON string": {
    query: `mutation { putWord(input: "a") }`,
    sends: "PUT /word",
    body: '"a"',
    reply: { json: "b" },
    data: "b",
  },
  "no JSON string that was not given": { query: "mutation { putWord }", sends: "PUT /word" },
};

const ODD_FIELDS = "maybe userId user_id plus1 minus1 constructor proto typename level sort";
const ODD_BODY =
  '{"maybe":null,"user_id":"a","userId":"b","+1":1,"-1":2,"constructor":"c","__proto__":"d","__typename":"e","level":2,"sort":"-name","other_key":3}';

const vault = {
  "a key in a header": {
    query: "{ byHeader }",
    sends: "GET /header",
    headers: { "x-key": "header-secret", authorization: undefined, cookie: undefined },
  },
  "a key in the query": {
    query: `{ byQuery(q: "a", more: { b: 1 }) }`,
    sends: "GET /query?api_key=query-secret&q=a&b=1",
  },
  "a key in the query, and nothing else": {
    query: "{ byQuery }",
    sends: "GET /query?api_key=query-secret",
  },
  "a spread key whose own argument is absent": {
    query: `{ byQuery(more: { q: "a" }) }`,
    sends: "GET /query?api_key=query-secret&q=a",
  },
  "a key in a cookie": {
    query: `{ byCookie(theme: "dark") }`,
    sends: "GET /cookie",
    headers: { cookie: "theme=dark; sid=cookie-secret" },
  },
  "a user and a password": {
    query: "{ byBasic }",
    sends: "GET /basic",
    headers: { authorization: `Basic ${Buffer.from("ann:päss").toString("base64")}` },
  },
  "a bearer token": {
    query: "{ byBearer }",
    sends: "GET /bearer",
    headers: { authorization: "Bearer token-secret" },
  },
  "client credentials": {
    query: "{ byClient }",
    sends: "GET /client",
    headers: { authorization: "Bearer granted" },
  },
  "the client's own token": {
    query: "{ byUser }",
    sends: "GET /user",
    headers: { authorization: "Bearer from-client" },
  },
  "no secret where none is asked for": {
    query: "{ open }",
    sends: "GET /open",
    headers: { authorization: undefined, "x-key": undefined, cookie: undefined },
  },
  "one of two operations with one id": { query: "{ keysList }", sends: "GET /keys" },
  "the other of two operations with one id": { query: "{ locksList }", sends: "GET /locks" },
  "names that clash, or that JavaScript has": {
    query: `mutation { constructor(id: "a", idQuery: "b", inputQuery: "c", constructor: "d", input: {
      maybe: null, user_id: "a", userId: "b", plus1: 1, minus1: 2, constructorValue: "c", proto: "d", typename: "e",
      level: _2, sort: MINUS_NAME, additionalProperties: { other_key: 3 } }) { ${ODD_FIELDS} additionalProperties } }`,
    sends: "POST /odd/a?id=b&input=c&constructor=d",
    body: ODD_BODY,
    reply: { json: JSON.parse(ODD_BODY) },
    data: {
      ...{ maybe: null, user_id: "a", userId: "b", plus1: 1, minus1: 2, constructor: "c" },
      ...{ proto: "d", typename: "e", level: "_2", sort: "MINUS_NAME" },
      additionalProperties: { other_key: 3 },
    },
  },
  "nothing for an absent constructor": {
    query: `mutation ($input: QueryInput!) { constructor(id: "a", input: $input) { constructor proto } }`,
    variables: { input: { maybe: "b" } },
    sends: "POST /odd/a",
    body: '{"maybe":"b"}',
    reply: { json: {} },
    data: { constructor: null, proto: null },
  },
};

const depot = {
  "each collectionFormat": {
    query: `{ crates(ids: [1, 2], csv: ["a", "b"], ssv: ["c", "d"], tsv: ["e", "f"], pipes: ["g", "h"], multi: ["i", "j"]) { shelfMark } }`,
    sends: "GET /crates/1,2?csv=a,b&ssv=c%20d&tsv=e%09f&pipes=g|h&multi=i&multi=j",
    headers: { "x-key": "header-secret" },
    reply: { json: [{ ShelfMark: "a" }] },
    data: [{ shelfMark: "a" }],
  },
  "no list that was not given": {
    query: "{ crates(ids: [1]) { shelfMark } }",
    sends: "GET /crates/1",
    reply: { json: [] },
    data: [],
  },
  "a body parameter": {
    query: `mutation { addCrate(input: { shelfMark: null, innerCrate: { shelfMark: "a" } }) { shelfMark } }`,
    sends: "POST /crates",
    body: '{"ShelfMark":null,"InnerCrate":{"ShelfMark":"a"}}',
  },
  "form parameters": {
    query: `mutation { addLabel(input: { labelText: "a" }) }`,
    sends: "POST /labels",
    body: "label_text=a",
  },
  "a file parameter": {
    query: `mutation { addPhoto(input: { photo: { base64: "aGk=" } }) }`,
    sends: "POST /photos",
    parts: [["photo", "photo", "application/octet-stream", "hi"]],
  },
};

export const calls = { shop, vault, depot };
