# yaml-language-server: $schema=../../editors/bridgeflow-test.schema.json
# A stand-in takes the place of the hundred posts. findAuthors is the real tool.
tests:
  - name: each post gets its author
    query: "{ posts { title author { handle } } }"
    tools:
      listPosts:
        result:
          - { title: First, authorId: 3 }
          - { title: Second, authorId: 1 }
          - { title: Third, authorId: 3 }
    expect:
      data:
        posts:
          - { title: First, author: { handle: guest } }
          - { title: Second, author: { handle: editor } }
          - { title: Third, author: { handle: guest } }

  - name: an unknown author fails that post's field alone
    query: "{ posts { author { handle } } }"
    tools:
      listPosts:
        result: [{ authorId: 9 }, { authorId: 2 }]
    expect:
      data:
        posts: [{ author: null }, { author: { handle: reviewer } }]
      errors: [{ path: posts.0.author.handle }]
