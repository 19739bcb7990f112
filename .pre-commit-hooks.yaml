- id: pwsh-analyzer-format
  name: pwsh-analyzer format
  description: Format PowerShell scripts
  entry: pwsh-analyzer format
  language: python
  files: (?i)\.ps[md]?1$
  require_serial: true

- id: pwsh-analyzer-check
  name: pwsh-analyzer check
  description: Lint PowerShell scripts
  entry: pwsh-analyzer check --output-format concise
  language: python
  files: (?i)\.ps[md]?1$
  require_serial: true
