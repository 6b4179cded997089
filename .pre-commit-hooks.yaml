- id: laminate-validate
  name: laminate validate
  description: Check every ConfigLayer in every environment. Needs laminate on the PATH.
  language: system
  entry: laminate validate
  args: [-f, .]
  files: (?i)\.(ya?ml|json)$
  # A layer can only be checked together with its bases and profiles, changed or not.
  pass_filenames: false
