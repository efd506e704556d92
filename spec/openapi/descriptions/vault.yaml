openapi: 3.1.0
info: { title: Vault, version: "1" }
servers: [{ url: "https://vault.example" }]
paths:
  /header:
    get:
      operationId: byHeader
      security: [header: []]
      responses: &done { "204": { description: Done } }
  /query:
    get:
      operationId: byQuery
      security: [query: []]
      parameters:
        - { name: q, in: query, schema: { type: string } }
        - { name: more, in: query, schema: { type: object } }
      responses: *done
  /cookie:
    get:
      operationId: byCookie
      security: [cookie: []]
      parameters: [{ name: theme, in: cookie, schema: { type: string } }]
      responses: *done
  /basic: { get: { operationId: byBasic, security: [basic: []], responses: *done } }
  /bearer: { get: { operationId: byBearer, responses: *done } }
  /client: { get: { operationId: byClient, security: [client: [read]], responses: *done } }
  /user: { get: { operationId: byUser, security: [user: []], responses: *done } }
  /open: { get: { operationId: open, security: [], responses: *done } }
  /keys: { get: { operationId: list, tags: [keys], responses: *done } }
  /locks: { get: { operationId: list, tags: [locks], responses: *done } }
  /odd/{id}:
    post:
      operationId: constructor
      parameters:
        - { name: id, in: path, required: true, schema: { type: string } }
        - { name: id, in: query, schema: { type: string } }
        - { name: input, in: query, schema: { type: string } }
        - { name: constructor, in: query, schema: { type: string } }
      requestBody:
        required: true
        content: &odd { application/json: { schema: { $ref: "#/components/schemas/Query" } } }
      responses: { "200": { description: The same, content: *odd } }
security: [bearer: []]
components:
  securitySchemes:
    header: { type: apiKey, in: header, name: X-Key }
    query: { type: apiKey, in: query, name: api_key }
    cookie: { type: apiKey, in: cookie, name: sid }
    basic: { type: http, scheme: basic }
    bearer: { type: http, scheme: bearer }
    client:
      type: oauth2
      flows: { clientCredentials: { tokenUrl: /token, scopes: { read: Reading } } }
    user:
      type: oauth2
      flows: { authorizationCode: { authorizationUrl: /authorize, tokenUrl: /token, scopes: {} } }
  schemas:
    Query:
      type: object
      additionalProperties: true
      required: [maybe]
      properties:
        maybe: { type: [string, "null"] }
        user_id: { type: string }
        userId: { type: string }
        "+1": { type: integer }
        "-1": { type: integer }
        constructor: { type: string }
        __proto__: { type: string }
        __typename: { type: string }
        level: { type: integer, enum: [1, 2] }
        sort: { enum: [name, -name, "true", ""] }
