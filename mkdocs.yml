site_name: hazmap
site_description: Seismic hazard maps (PSHA) from an earthquake catalog
strict: true
use_directory_urls: false

theme:
  name: material
  font: false # The theme's fonts would come from the network.
  icon:
    logo: material/pulse
  palette:
    primary: blue grey
    accent: deep orange
  features: [navigation.sections, navigation.footer, content.code.copy]
extra:
  generator: false
extra_css: [manual.css]

nav:
  - Start:
      - Overview: index.md
      - tutorial.md
      - openquake.md
      - trust.md
  - How to:
      - how-to/soil-and-spectra.md
      - how-to/zones.md
      - how-to/site-report.md
      - how-to/check-a-map.md
      - how-to/messy-catalog.md
      - how-to/large-map.md
  - Methods:
      - methods.md
      - hazard.md
      - site-hazard.md
      - gmm.md
      - source-models.md
      - mmax.md
      - pga.md
  - Input and output:
      - catalogs.md
      - fetch.md
      - events.md
      - places.md
      - results.md
      - reports.md
      - verify.md
      - compare.md
  - Reference:
      - commands.md
      - python.md
      - api.md
      - running.md
      - performance.md
      - glossary.md
      - changelog.md
      - contributing.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - tables
  - toc: { permalink: true, toc_depth: 3 }
  - pymdownx.highlight
  - pymdownx.superfences

hooks: [scripts/manual_hooks.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: ["scripts/manual_hooks.py:FenceExamples"]
            # A job's keywords are its command's options, and stand in no signature.
            docstring_options: { warn_unknown_params: false, warn_missing_types: false }
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false
