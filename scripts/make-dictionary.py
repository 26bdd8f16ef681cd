#!/usr/bin/env python3
"""Makes the spelling tables in server/authorities/data from SCOWL, and from the tables of headings there.

Needs Debian's apt-get and dpkg. Run it after make-authorities.py.
"""

import gzip
import re
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

PACKAGE = "scowl=2020.12.07-2"
DATA = Path(__file__).resolve().parent.parent / "server/authorities/data"
# SCOWL's sizes say how common a word is. Beyond 80, its words hide more slips than they excuse.
COMMON = [10, 20, 35, 40, 50]
LARGEST = 80
WORD = re.compile("[a-z]{2,}")


def write(name: str, lines: Iterable[str]) -> None:
    packed = gzip.compress("".join(line + "\n" for line in sorted(lines)).encode(), mtime=0)
    (DATA / name).write_bytes(packed)
    print(f"{name}: {len(packed):,} bytes")


def main() -> None:
    ranks: dict[str, int] = {}
    known: set[str] = set()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["apt-get", "download", PACKAGE], cwd=folder, check=True)
        subprocess.run(["dpkg", "--extract", str(next(Path(folder).glob("*.deb"))), folder], check=True)
        (DATA / "SCOWL-COPYRIGHT").write_bytes(Path(folder, "usr/share/doc/scowl/copyright").read_bytes())
        for path in Path(folder, "usr/share/dict/scowl").iterdir():
            size = int(path.suffix[1:])
            words = {word for word in path.read_text().lower().split() if WORD.fullmatch(word)}
            if size <= LARGEST:
                known |= words
            if size in COMMON and path.stem in ("english-words", "american-words", "british-words"):
                for word in words:
                    ranks[word] = min(ranks.get(word, len(COMMON)), COMMON.index(size))
    for table in ("lcsh", "places", "genres"):
        text = gzip.decompress((DATA / f"{table}.tsv.gz").read_bytes()).decode().lower()
        known |= {word for word in re.findall(r"\w+", text) if WORD.fullmatch(word) and len(word) > 4}
    write("common-words.txt.gz", (f"{word}{rank}" for word, rank in ranks.items()))
    write("rare-words.txt.gz", known - ranks.keys())


if __name__ == "__main__":
    main()
