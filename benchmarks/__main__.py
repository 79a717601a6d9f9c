"""The speed figures, as Markdown: `make bench`, or `make bench ARGS="drags gradient"`."""

import argparse
import os
import platform
import sys

from benchmarks import drags, newcomer, ratios, startup, sweeps, views, watch
from sinkevo.scenarios import catalog

_PARTS = ("ratios", "views", "drags", "watch", "sweeps", "newcomer", "phone", "startup")


def main() -> int:
    slugs = [scenario.slug for scenario in catalog.scenarios()]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="PART|SLUG", help=f"parts: {', '.join(_PARTS)}")
    names = parser.parse_args().names
    if strange := set(names) - {*_PARTS, *slugs}:
        parser.error(f"unknown: {', '.join(sorted(strange))}")
    pages = [catalog.find(slug) for slug in [name for name in names if name in slugs] or slugs]
    parts = {
        "ratios": lambda: ratios.main([]),
        "views": lambda: views.main(pages),
        "drags": lambda: drags.main(pages),
        "watch": lambda: watch.main(pages),
        "sweeps": sweeps.main,
        "newcomer": lambda: newcomer.main(pages),
        "phone": startup.first_visit,
        "startup": startup.main,
    }
    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
    met = True
    for part in [name for name in names if name in _PARTS] or _PARTS:
        print(f"\n## {part.capitalize()}\n", flush=True)
        met &= parts[part]()
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
