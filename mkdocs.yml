site_name: tasep_algebra
strict: true
use_directory_urls: false
exclude_docs: |
  *.py
  __pycache__/
hooks:
  - docs/site_hooks.py
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 2
extra_css: [site.css]
markdown_extensions:
  - tables
  - toc: { permalink: true }
  - pymdownx.superfences
  - pymdownx.arithmatex: { generic: true }
nav:
  - index.md
  - tutorial.md
  - Guide:
      - guide/check-a-derivation.md
      - guide/prove-for-every-n.md
      - guide/find-an-ansatz.md
      - guide/get-currents-and-profiles.md
      - guide/get-a-formula.md
      - guide/get-a-generating-function.md
      - guide/get-a-phase-diagram.md
      - guide/work-without-an-ansatz.md
      - guide/simulate.md
      - guide/write-it-up.md
  - Gallery:
      - gallery/index.md
      - gallery/multispecies-tasep.md
      - gallery/open-tasep.md
      - gallery/five-rates.md
      - gallery/ssep.md
      - gallery/shock.md
      - gallery/two-speeds.md
      - gallery/abc.md
      - gallery/two-charges.md
      - gallery/kls.md
      - gallery/ribosomes.md
      - gallery/langmuir.md
  - Reference:
      - commands.md
      - notation.md
      - models.md
      - python.md
      - python-reference.md
      - spectral.md
      - mathematics.md
      - certificates.md
      - limits.md
      - performance.md
      - architecture.md
