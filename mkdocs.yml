site_name: mocapseg
site_dir: build/site
use_directory_urls: false
strict: true
hooks: [docs/site/hooks.py]
exclude_docs: |
  *.py
  __pycache__/
extra_css: [site/manual.css]
plugins: [search]
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from another site
markdown_extensions:
  - toc: {permalink: true}

# With `strict`, each of these warnings fails the build.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start here: index.md
  - Guides:
      - labelling.md
      - guides/own-labels.md
      - guides/animals.md
      - guides/gait.md
      - events.md
      - tiers.md
      - video.md
      - guides/reporting.md
      - teaching.md
      - sharing.md
      - cluster.md
  - Reference:
      - page.md
      - commands.md
      - python.md
      - formats.md
      - labels.md
      - explore.md
      - measures.md
      - reliability.md
      - projects.md
      - glossary.md
  - Explanation:
      - method.md
      - model.md
      - accuracy.md
      - speed.md
      - experiments.md
      - scope.md
      - architecture.md
