# yaml-language-server: $schema=../../editors/bridgeflow.schema.json
env: [ATLAS_API_URL]
