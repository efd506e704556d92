openapi: 3.0.3
info: { title: Toys, version: "1" }
servers: [{ url: "https://toys.example" }]
paths:
  /toys/{id}:
    get:
      operationId: getToy
      tags: [catalog]
      parameters: [{ name: id, in: path, required: true, schema: { type: string } }]
      responses:
        "200":
          description: A toy
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Toy" }
components:
  schemas:
    Toy:
      type: object
      properties:
        name: { type: string }
