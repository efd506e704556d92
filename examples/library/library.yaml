openapi: 3.0.3
info:
  title: Library API
  version: 1.0.0
paths:
  /books:
    get:
      operationId: list-books
      tags: [books]
      parameters:
        - { name: status, in: query, schema: { $ref: "#/components/schemas/Status" } }
      responses:
        "200":
          description: The books
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Book" } }
    post:
      operationId: add-book
      tags: [books]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/NewBook" }
      responses:
        "201":
          description: The new book
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Book" }
        "422": { description: There is no such author }
  /authors/{author_id}:
    get:
      operationId: get-author
      tags: [authors]
      parameters:
        - { name: author_id, in: path, required: true, schema: { type: integer, format: int32 } }
      responses:
        "200":
          description: The author
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Author" }
        "404": { description: There is no such author }
components:
  schemas:
    NewBook:
      type: object
      required: [title, author_id]
      properties:
        title: { type: string }
        author_id: { type: integer, format: int32 }
    Book:
      type: object
      properties:
        id: { type: integer, format: int32 }
        title: { type: string }
        author_id: { type: integer, format: int32 }
        status: { $ref: "#/components/schemas/Status" }
    Status:
      type: string
      enum: [on-shelf, on-loan]
    Author:
      type: object
      properties:
        id: { type: integer, format: int32 }
        full_name: { type: string }
