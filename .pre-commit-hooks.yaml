# Each hook runs in one process, which uses all cores and reports a shared file once.
- id: rulesift-check
  name: rulesift check
  description: Check clingo, DLV, Soufflé and Nemo programs
  # Other languages use these extensions too.
  entry: rulesift check --each --format concise --allow other-language
  language: python
  files: (?i)\.(lp|asp|cl|clingo|ilp|lp4|dlv|dl|rls)$
  require_serial: true
- id: rulesift-fmt
  name: rulesift fmt
  description: Format clingo, DLV, Soufflé and Nemo programs
  entry: rulesift fmt
  language: python
  files: (?i)\.(lp|asp|cl|clingo|ilp|lp4|dlv|dl|rls)$
  require_serial: true
