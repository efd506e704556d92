# yaml-language-server: $schema=../../editors/bridgeflow-test.schema.json
env: { SHOP_URL: "https://shop.example" }
shared:
  orders: &orders
    request: GET /orders
    response:
      - id: 1
        customerId: 1
        state: P
        lines:
          - { productId: 1, quantity: 2, unitPrice: 4.5 }
          - { productId: 2, quantity: 3, unitPrice: 1.1 }
      - id: 2
        customerId: 2
        state: S
        lines:
          - { productId: 2, quantity: 1, unitPrice: 1.1 }
tests:
  - name: customers and products take one call each
    query: "{ orders { customer { name } lines { product { title } } } }"
    upstream:
      - *orders
      - request: GET /customers?id=1&id=2
        response:
          - { id: 2, name: Customer 2, email: null }
          - { id: 1, name: Customer 1, email: null }
      - request: GET /products?id=1&id=2
        response:
          - { id: 1, title: Notebook, price: 4.5 }
          - { id: 2, title: Pencil, price: 1.1 }
    expect:
      data:
        orders:
          - customer: { name: Customer 1 }
            lines: [{ product: { title: Notebook } }, { product: { title: Pencil } }]
          - customer: { name: Customer 2 }
            lines: [{ product: { title: Pencil } }]

  - name: totals are rounded, and fetch no products
    query: "{ orders { id status total lines { quantity amount } } }"
    upstream: [*orders]
    expect:
      data:
        orders:
          - id: "1"
            status: PAID
            total: 12.3
            lines: [{ quantity: 2, amount: 9 }, { quantity: 3, amount: 3.3 }]
          - id: "2"
            status: SHIPPED
            total: 1.1
            lines: [{ quantity: 1, amount: 1.1 }]

  - name: orders outlast an outage of the customers
    query: "{ orders { id customer { name } } }"
    upstream:
      - *orders
      - { request: GET /customers?id=1&id=2, fail: timeout }
    expect:
      data:
        orders: [{ id: "1", customer: null }, { id: "2", customer: null }]
      errors: [{ path: orders.0.customer }, { path: orders.1.customer }]

  - name: a watched order is sent when it changes, and outlasts a failure
    query: "subscription { order(id: 2) { status } }"
    upstream:
      - { request: GET /orders/2, response: { state: O } }
      - { request: GET /orders/2, response: { state: O } }
      - { request: GET /orders/2, status: 503 }
      - { request: GET /orders/2, response: { state: P } }
    expect:
      events:
        - data: { order: { status: OPEN } }
        - errors: [{ path: order.status, code: UPSTREAM_HTTP_ERROR }]
        - data: { order: { status: PAID } }
