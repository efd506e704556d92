# yaml-language-server: $schema=../../editors/bridgeflow-test.schema.json
env: { SHOP_URL: "https://shop.example" }
tests:
  - name: a page of products, with the total from a header
    query: "{ products(page: 2, perPage: 2) { total items { id title price } } }"
    upstream:
      - request: GET /products?_page=2&_limit=2
        responseHeaders: { x-total-count: "5" }
        response:
          - { id: 3, title: Desk lamp, price: 24.99 }
          - { id: 4, title: Stapler, price: 7.25 }
    expect:
      data:
        products:
          total: 5
          items:
            - { id: "3", title: Desk lamp, price: 24.99 }
            - { id: "4", title: Stapler, price: 7.25 }

  - name: a failed page is an error
    query: "{ products { total } }"
    upstream:
      - { request: GET /products?_page=1&_limit=20, status: 500 }
    expect:
      data: { products: null }
      errors: [{ path: products, message: The products could not be listed }]
