openapi: 3.0.3
info: { title: Shop, version: "1" }
servers: [{ url: "https://shop.example/v1" }]
paths:
  /simple/{text}/{list}/{point}/{exploded}:
    get:
      operationId: simple_path
      tags: [styles]
      parameters:
        - { name: text, in: path, required: true, schema: { type: string } }
        - {
            name: list,
            in: path,
            required: true,
            schema: &texts { type: array, items: { type: string } },
          }
        - {
            name: point,
            in: path,
            required: true,
            schema: &point { $ref: "#/components/schemas/Point" },
          }
        - { name: exploded, in: path, required: true, explode: true, schema: *point }
      responses: &done { "204": { description: Done } }
  /label/{text}/{list}/{exploded}:
    get:
      operationId: label_path
      tags: [styles]
      parameters:
        - { name: text, in: path, required: true, style: label, schema: { type: string } }
        - { name: list, in: path, required: true, style: label, schema: *texts }
        - { name: exploded, in: path, required: true, style: label, explode: true, schema: *texts }
      responses: *done
  /matrix/{text}/{list}/{exploded}:
    get:
      operationId: matrix_path
      tags: [styles]
      parameters:
        - { name: text, in: path, required: true, style: matrix, schema: { type: string } }
        - { name: list, in: path, required: true, style: matrix, schema: *texts }
        - { name: exploded, in: path, required: true, style: matrix, explode: true, schema: *texts }
      responses: *done
  /search:
    get:
      operationId: search
      tags: [styles]
      parameters:
        - { name: page_size, in: query, schema: { type: integer, format: int32, default: 20 } }
        - { name: in-stock, in: query, schema: { type: boolean } }
        - { name: repeated, in: query, schema: *texts }
        - { name: commas, in: query, explode: false, schema: *texts }
        - { name: spaces, in: query, style: spaceDelimited, explode: false, schema: *texts }
        - { name: pipes, in: query, style: pipeDelimited, explode: false, schema: *texts }
        - { name: deep, in: query, style: deepObject, explode: true, schema: *point }
        - { name: flat, in: query, explode: false, schema: *point }
        - { name: spread, in: query, schema: *point }
        - { name: json, in: query, content: { application/json: { schema: *point } } }
        - name: states
          in: query
          schema: { type: array, items: &state { $ref: "#/components/schemas/State" } }
      responses: *done
  /reserved:
    get:
      operationId: reserved
      tags: [styles]
      parameters:
        - { name: path, in: query, schema: { type: string } }
        - { name: method, in: query, schema: { type: string } }
        - { name: baseUrl, in: query, schema: { type: string } }
        - { name: headers, in: query, schema: { type: string } }
        - { name: http, in: query, schema: { type: string } }
        - { name: cache, in: query, schema: { type: string } }
      responses: *done
  /headers:
    get:
      operationId: headers
      tags: [styles]
      parameters:
        - { name: X-Count, in: header, required: true, schema: { type: integer } }
        - { name: X-List, in: header, schema: *texts }
        - { name: X-Point, in: header, explode: true, schema: *point }
        - { name: X-Json, in: header, content: { application/json: { schema: *point } } }
        - { name: session_id, in: cookie, schema: { type: string } }
        - { name: seen, in: cookie, explode: false, schema: *texts }
      responses: *done
  /items:
    post:
      operationId: create-item
      tags: [items]
      requestBody:
        required: true
        content: &item { application/json: { schema: { $ref: "#/components/schemas/Item" } } }
      responses:
        "201": { description: Made, content: *item }
        "400": { description: Malformed }
        "401": { description: Not signed in }
        "409": { description: Taken }
        "422": { description: Invalid }
  /items/{item_id}:
    parameters:
      - { name: item_id, in: path, required: true, schema: &long { type: integer, format: int64 } }
    get:
      operationId: item
      tags: [items]
      responses:
        "200":
          description: The item
          content: *item
          links:
            seller:
              operationId: seller
              parameters: { id: "$response.body#/seller_id", view: short }
        "400": { description: Malformed }
        "404": { description: No such item }
    patch:
      operationId: changeItem
      tags: [items]
      requestBody:
        content:
          application/merge-patch+json:
            schema:
              type: object
              properties:
                display_name: { type: string, nullable: true }
                seller_id: { type: string, nullable: true }
      responses: *done
    delete:
      tags: [items]
      responses:
        "204": { description: Gone }
        "404": { description: No such item }
  /sellers/{id}:
    get:
      operationId: seller
      tags: [sellers]
      parameters:
        - { name: id, in: path, required: true, schema: { type: string } }
        - { name: view, in: query, schema: { type: string } }
        - { name: lang, in: query, schema: { type: string } }
      responses:
        "200":
          description: The seller
          content: { application/json: { schema: { $ref: "#/components/schemas/Seller" } } }
  /payments:
    post:
      operationId: pay
      requestBody:
        required: true
        content: { application/json: { schema: &payment { $ref: "#/components/schemas/Payment" } } }
      responses:
        "200":
          description: All payments
          content: { application/json: { schema: { type: array, items: *payment } } }
  /contacts:
    get:
      operationId: contacts
      responses:
        "200":
          description: Ways to reach us
          content:
            application/json:
              schema:
                type: object
                properties:
                  clear: { type: array, items: { $ref: "#/components/schemas/Contact" } }
                  unclear:
                    oneOf:
                      - { type: object, properties: { a_b: { type: string } } }
                      - { type: object, properties: { c_d: { type: string } } }
  /form:
    post:
      operationId: sendForm
      tags: [bodies]
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              required: [full_name]
              properties:
                { full_name: { type: string }, big_id: *long, tags: *texts, sizes: *texts }
            encoding:
              tags: { style: form, explode: true }
              sizes: { style: form, explode: false, allowReserved: true }
      responses: *done
  /upload:
    post:
      operationId: upload
      tags: [bodies]
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required: [the_file]
              properties:
                alt_text: { type: string }
                the_file: &bytes { type: string, format: binary }
      responses: *done
  /bytes:
    put:
      operationId: putBytes
      tags: [bodies]
      requestBody: { required: true, content: &png { image/png: { schema: *bytes } } }
      responses: { "200": { description: The picture, content: *png } }
  /text:
    put:
      operationId: putText
      tags: [bodies]
      requestBody: { content: &text { text/plain: { schema: { type: string } } } }
      responses: { "200": { description: The text, content: *text } }
  /word:
    put:
      operationId: putWord
      tags: [bodies]
      requestBody: { content: &word { application/json: { schema: { type: string } } } }
      responses: { "200": { description: The word, content: *word } }
  /ids:
    put:
      operationId: putIds
      tags: [bodies]
      requestBody:
        required: true
        content: &ids { application/json: { schema: { type: array, items: *long } } }
      responses: { "200": { description: The ids, content: *ids } }
components:
  schemas:
    Point:
      type: object
      properties:
        { x_pos: { type: integer, format: int32 }, y_pos: { type: integer, format: int32 } }
    State: { type: string, enum: [in-stock, sold] }
    Item:
      description: Something for sale.
      type: object
      required: [display_name]
      properties:
        item_id: { type: integer, format: int64, readOnly: true }
        display_name: { type: string, description: What buyers see. }
        old_code: { type: string, nullable: true, deprecated: true }
        bar_code: *long
        made_at: { type: integer }
        stars: { type: integer, minimum: 1, maximum: 5 }
        seller_id: { type: string }
        state: *state
        sub_items: { type: array, items: { $ref: "#/components/schemas/Item" } }
        price_list: { type: object, additionalProperties: { type: number } }
    Person: { type: object, properties: { full_name: { type: string } } }
    Seller:
      allOf:
        - $ref: "#/components/schemas/Person"
        - { type: object, properties: { shop_name: { type: string } } }
    Payment:
      oneOf: [$ref: "#/components/schemas/Card", $ref: "#/components/schemas/Transfer"]
      discriminator:
        propertyName: pay_kind
        mapping: { card: "#/components/schemas/Card" }
    Card:
      type: object
      required: [pay_kind, last_four]
      properties: { pay_kind: { type: string }, last_four: { type: string } }
    Transfer:
      type: object
      required: [pay_kind, bank_name]
      properties: { pay_kind: { type: string }, bank_name: { type: string } }
    Contact:
      oneOf: [$ref: "#/components/schemas/Phone", $ref: "#/components/schemas/Mail"]
    Phone: { type: object, required: [phone_no], properties: { phone_no: { type: string } } }
    Mail: { type: object, required: [mail_to], properties: { mail_to: { type: string } } }
