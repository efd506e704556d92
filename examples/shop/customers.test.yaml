# yaml-language-server: $schema=../../editors/bridgeflow-test.schema.json
env: { SHOP_URL: "https://shop.example" }
shared:
  staff: &staff { sub: "1", scope: staff }
tests:
  - name: anyone sees a name, but an email needs a login
    query: "{ customer(id: 2) { name email } }"
    upstream:
      - request: GET /customers/2
        response: { id: 2, name: Customer 2, email: customer2@shop.example }
    expect:
      data:
        customer: { name: Customer 2, email: null }
      errors: [{ path: customer.email, code: UNAUTHORIZED_FIELD_OR_TYPE }]

  - name: an unknown customer is null
    query: "{ customer(id: 99) { name } }"
    upstream:
      - { request: GET /customers/99, status: 404 }
    expect:
      data: { customer: null }

  - name: an outage is not taken for an unknown customer
    query: "{ customer(id: 2) { name } }"
    upstream:
      - { request: GET /customers/2, status: 500 }
    expect:
      data: { customer: null }
      errors: [{ path: customer, code: UPSTREAM_HTTP_ERROR }]

  - name: staff create a customer
    query: "mutation ($input: NewCustomer!) { createCustomer(input: $input) { id } }"
    variables:
      input: { name: Customer 5, email: five@shop.example }
    auth: *staff
    upstream:
      - request: POST /customers
        requestBody: { name: Customer 5, email: five@shop.example }
        status: 201
        response: { id: 5, name: Customer 5, email: five@shop.example }
    expect:
      data: { createCustomer: { id: "5" } }

  - name: input that the API refuses is the client's mistake
    query: 'mutation { createCustomer(input: { name: "" }) { id } }'
    auth: *staff
    upstream:
      - request: POST /customers
        status: 422
        response: { errors: { name: must not be empty } }
    expect:
      data: { createCustomer: null }
      errors: [{ path: createCustomer, code: BAD_USER_INPUT }]

  - name: an update sends a null, and nothing for a field that is left out
    query: "mutation { updateCustomer(id: 2, input: { email: null }) { name email } }"
    auth: *staff
    upstream:
      - request: PATCH /customers/2
        requestBody: { email: null }
        response: { id: 2, name: Customer 2, email: null }
    expect:
      data:
        updateCustomer: { name: Customer 2, email: null }

  - name: an update of the name leaves the email
    query: 'mutation { updateCustomer(id: 2, input: { name: "Other" }) { name } }'
    auth: *staff
    upstream:
      - request: PATCH /customers/2
        requestBody: { name: Other }
        response: { id: 2, name: Other, email: customer2@shop.example }
    expect:
      data: { updateCustomer: { name: Other } }

  - name: staff delete a customer
    query: "mutation { deleteCustomer(id: 4) }"
    auth: *staff
    upstream:
      - { request: DELETE /customers/4, response: {} }
    expect:
      data: { deleteCustomer: true }

  - name: an unknown customer cannot be deleted
    query: "mutation { deleteCustomer(id: 99) }"
    auth: *staff
    upstream:
      - { request: DELETE /customers/99, status: 404 }
    expect:
      data: { deleteCustomer: null }
      errors: [{ path: deleteCustomer, code: NOT_FOUND }]

  - name: any other failure of a write stays the API's
    query: "mutation { deleteCustomer(id: 4) }"
    auth: *staff
    upstream:
      - { request: DELETE /customers/4, status: 500 }
    expect:
      data: { deleteCustomer: null }
      errors: [{ path: deleteCustomer, code: UPSTREAM_HTTP_ERROR }]

  # It lists no upstream, so any request would fail it.
  - name: only staff change customers
    query: |
      mutation {
        createCustomer(input: { name: "Customer 5" }) { id }
        updateCustomer(id: 2, input: { name: "Other" }) { id }
        deleteCustomer(id: 2)
      }
    auth: { sub: "2" }
    expect:
      errors:
        - { path: createCustomer, code: UNAUTHORIZED_FIELD_OR_TYPE }
        - { path: updateCustomer, code: UNAUTHORIZED_FIELD_OR_TYPE }
        - { path: deleteCustomer, code: UNAUTHORIZED_FIELD_OR_TYPE }
