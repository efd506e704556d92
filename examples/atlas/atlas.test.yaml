# yaml-language-server: $schema=../../editors/bridgeflow-test.schema.json
# The countries are made up.
env: { ATLAS_API_URL: "https://atlas.example" }
shared:
  - &north { cca3: NTH, name: { common: Northland }, capital: [Norton], subregion: Hills }
  - &south { cca3: STH, name: { common: Southland }, capital: [], subregion: Hills }
  - &midland
    request: GET /countries/MID
    response: { cca3: MID, name: { common: Midland }, capital: [Midtown], borders: [NTH, STH] }
tests:
  - name: a country alone takes one call
    query: '{ country(code: "MID") { code name capital } }'
    upstream: [*midland]
    expect:
      data:
        country: { code: MID, name: Midland, capital: Midtown }

  - name: a country may have no capital
    query: '{ country(code: "STH") { capital } }'
    upstream:
      - { request: GET /countries/STH, response: *south }
    expect:
      data: { country: { capital: null } }

  - name: neighbours take a call each, and share the one for their subregion
    query: '{ country(code: "MID") { neighbours { name capital nearby { code name capital } } } }'
    upstream:
      - *midland
      - { request: GET /countries/NTH, response: *north }
      - { request: GET /countries/STH, response: *south }
      - { request: GET /countries?subregion=Hills, response: [*north, *south] }
    expect:
      data:
        country:
          neighbours:
            - name: Northland
              capital: Norton
              nearby: &hills
                - { code: NTH, name: Northland, capital: Norton }
                - { code: STH, name: Southland, capital: null }
            - { name: Southland, capital: null, nearby: *hills }
