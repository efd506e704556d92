openapi: 3.0.3
info: { title: Shop, version: "1" }
paths:
  /login:
    post:
      requestBody:
        required: true
        content:
          application/json:
            schema:
              required: [email, password]
              properties: { email: { type: string }, password: { type: string } }
      responses:
        "200":
          description: A signed token
          content: { application/json: { schema: { properties: { token: { type: string } } } } }
  /products:
    get:
      parameters:
        - $ref: "#/components/parameters/ids"
        - { name: _page, in: query, schema: { type: integer } }
        - { name: _limit, in: query, schema: { type: integer } }
      responses:
        "200":
          description: A page of products. The header X-Total-Count counts all.
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Product" } }
  /orders:
    get:
      responses:
        "200":
          description: All orders
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Order" } }
  /orders/{id}:
    parameters: [$ref: "#/components/parameters/id"]
    get:
      responses:
        "200":
          description: The order
          content: { application/json: { schema: { $ref: "#/components/schemas/Order" } } }
  /customers:
    get:
      parameters: [$ref: "#/components/parameters/ids"]
      responses:
        "200":
          description: The customers
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Customer" } }
    post:
      requestBody: { $ref: "#/components/requestBodies/Customer" }
      responses: { "201": { $ref: "#/components/responses/Customer" } }
  /customers/{id}:
    parameters: [$ref: "#/components/parameters/id"]
    get:
      responses: { "200": { $ref: "#/components/responses/Customer" } }
    patch:
      requestBody: { $ref: "#/components/requestBodies/Customer" }
      responses: { "200": { $ref: "#/components/responses/Customer" } }
    delete:
      responses: { "200": { description: It is gone } }
components:
  parameters:
    id: { name: id, in: path, required: true, schema: { type: integer } }
    ids: { name: id, in: query, schema: { type: array, items: { type: integer } } }
  requestBodies:
    Customer:
      content:
        application/json:
          schema:
            properties: { name: { type: string }, email: { type: string, nullable: true } }
  responses:
    Customer:
      description: The customer
      content: { application/json: { schema: { $ref: "#/components/schemas/Customer" } } }
  schemas:
    Customer:
      properties:
        id: { type: integer }
        name: { type: string }
        email: { type: string, nullable: true }
    Product:
      properties:
        id: { type: integer }
        title: { type: string }
        price: { type: number }
    Order:
      properties:
        id: { type: integer }
        customerId: { type: integer }
        state: { type: string, enum: [O, P, S] }
        lines:
          type: array
          items:
            properties:
              productId: { type: integer }
              quantity: { type: integer }
              unitPrice: { type: number }
