# yaml-language-server: $schema=../../editors/bridgeflow.schema.json
tools: tools.ts
