"""Check that each link in a built site has its target, and that nothing loads from the network."""

import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors = {""}
        self.links: list[tuple[str, str]] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.anchors.update(value for name, value in attrs if name == "id" and value)
        self.links += [(tag, value) for name, value in attrs if name in ("href", "src") and value]


def faults(site: Path) -> list[str]:
    pages = {path.resolve(): Page(path) for path in site.rglob("*.html")}
    found = [] if (site / "index.html").exists() else ["there is no index.html"]
    for path, page in pages.items():
        for tag, link in page.links:
            url = urlsplit(link)
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if url.scheme or url.netloc:
                good = tag == "a" or url.scheme == "data"
            elif target in pages:
                good = unquote(url.fragment) in pages[target].anchors
            else:
                good = target.is_file() and target.is_relative_to(site.resolve())
            found += [] if good else [f"{path.name}: <{tag}> {link}"]
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or 0)
