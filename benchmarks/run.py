"""Run the benchmarks behind docs/performance.md, and print their tables as Markdown.

python benchmarks/run.py [PART ...]
"""

import argparse
import subprocess
import sys
from pathlib import Path

PARTS = ["numerics", "direction_finding", "explorers", "lessons", "first_start"]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no benchmark {unknown.pop()!r}: choose from {', '.join(PARTS)}")
    failed = []
    for part in parts:
        print(f"\n## {part.replace('_', ' ').capitalize()}\n", flush=True)
        # A process each, so that one part's threads and memory do not weigh on the next.
        code = f"import {part}; {part}.main()"
        if subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parent).returncode:
            failed.append(part)
    if failed:
        sys.exit(f"These benchmarks failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
