# yaml-language-server: $schema=../../editors/bridgeflow.schema.json
env: [SHOP_URL]
# For the tests. The real issuer is the API, whose port changes, so serve.ts sets BRIDGEFLOW_JWT_ISSUER, which wins.
jwtIssuer: https://shop.example
jwtAudience: shop
jwtCookie: token
rateLimit: 100/10s
mcp: agent
access:
  Mutation.*Customer: { scopes: [[staff]] }
