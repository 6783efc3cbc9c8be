version: "2"

linters:
  default: standard
  enable: [errorlint, gocritic, misspell, nolintlint, revive, thelper, unconvert, unparam, usetesting]
  settings:
    errcheck:
      exclude-functions:
        # Nothing can be done about a failed message.
        - fmt.Fprintf
        - fmt.Fprintln
    misspell:
      ignore-rules: [decembre, dividendos] # French, Spanish
  exclusions:
    rules:
      # Package message reaches an embedded store or audience through its own unexported method.
      - linters: [unused]
        text: (field|type) (messages|audience) is unused

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
