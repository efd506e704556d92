swagger: "2.0"
info: { title: Depot, version: "1" }
host: depot.example
securityDefinitions: { key: { type: apiKey, in: header, name: X-Key } }
security: [key: []]
paths:
  /crates/{ids}:
    get:
      operationId: crates
      parameters:
        - { name: ids, in: path, required: true, type: array, items: { type: integer } }
        - { name: csv, in: query, type: array, items: &text { type: string } }
        - { name: ssv, in: query, type: array, collectionFormat: ssv, items: *text }
        - { name: tsv, in: query, type: array, collectionFormat: tsv, items: *text }
        - { name: pipes, in: query, type: array, collectionFormat: pipes, items: *text }
        - { name: multi, in: query, type: array, collectionFormat: multi, items: *text }
      responses:
        "200":
          description: The crates
          schema: { type: array, items: &crate { $ref: "#/definitions/Crate" } }
  /crates:
    post:
      operationId: addCrate
      consumes: [application/json]
      parameters: [{ name: crate, in: body, required: true, schema: *crate }]
      responses: { "201": { description: The crate, schema: *crate } }
  /labels:
    post:
      operationId: addLabel
      consumes: [application/x-www-form-urlencoded]
      parameters:
        - { name: label_text, in: formData, required: true, type: string }
        - { name: colours, in: formData, type: array, items: *text }
      responses: &done { "204": { description: Done } }
  /photos:
    post:
      operationId: addPhoto
      consumes: [multipart/form-data]
      parameters: [{ name: photo, in: formData, required: true, type: file }]
      responses: *done
definitions:
  Crate:
    type: object
    required: [ShelfMark]
    properties:
      ShelfMark: { type: string, x-nullable: true }
      InnerCrate: *crate
