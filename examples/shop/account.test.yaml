# yaml-language-server: $schema=../../editors/bridgeflow-test.schema.json
env: { SHOP_URL: "https://shop.example" }
shared:
  logIn: &logIn 'mutation { logIn(email: "customer2@shop.example", password: "example") }'
  refused: &refused
    data: { me: null }
    errors: [{ path: me, code: UNAUTHORIZED_FIELD_OR_TYPE }]
tests:
  - name: a login puts the token in a cookie
    query: *logIn
    upstream:
      - request: POST /login
        requestBody: { email: customer2@shop.example, password: example }
        response: { token: a-token }
    expect:
      data: { logIn: true }
      headers:
        set-cookie: token=a-token; Max-Age=3600; Path=/; HttpOnly; Secure; SameSite=Lax

  - name: a wrong password has a code of its own
    query: *logIn
    upstream:
      - { request: POST /login, status: 401 }
    expect:
      data: { logIn: null }
      errors: [{ path: logIn, code: BAD_LOGIN }]

  - name: an outage is not taken for a wrong password
    query: *logIn
    upstream:
      - { request: POST /login, status: 500 }
    expect:
      data: { logIn: null }
      errors: [{ path: logIn, code: UPSTREAM_HTTP_ERROR }]

  - name: a logout clears the cookie
    query: "mutation { logOut }"
    expect:
      data: { logOut: true }
      headers:
        set-cookie: token=; Max-Age=0; Path=/; Expires=Thu, 01 Jan 1970 00:00:00 GMT; HttpOnly; Secure; SameSite=Lax

  - name: me is the customer whom the token names
    query: "{ me { name email } }"
    auth: { sub: "2" }
    upstream:
      - request: GET /customers/2
        response: { id: 2, name: Customer 2, email: customer2@shop.example }
    expect:
      data:
        me: { name: Customer 2, email: customer2@shop.example }

  - name: me needs a token
    query: "{ me { name } }"
    expect: *refused

  - name: a cookie that holds no good token is no login
    query: "{ me { name } }"
    headers: { cookie: token=made-up }
    expect: *refused
