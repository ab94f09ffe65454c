"""Put the pictures and examples that lie outside docs/ into the site, and point links at them."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[2]
OUTSIDE = ["assets/*.png", "assets/*.gif", "examples/*.ipynb"]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for pattern in OUTSIDE:
        for path in sorted(ROOT.glob(pattern)):
            name = path.relative_to(ROOT).as_posix()
            files.append(File.generated(config, name, abs_src_path=str(path)))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    # The pages link as the repository is laid out, where these folders are one level further up.
    return re.sub(r"\]\(\.\./((?:\.\./)*(?:assets|examples)/)", r"](\1", markdown)
