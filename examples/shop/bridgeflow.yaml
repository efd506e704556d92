# yaml-language-server: $schema=../../editors/bridgeflow.schema.json
env: [SHOP_URL]
