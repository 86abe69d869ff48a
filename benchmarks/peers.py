"""The options that say where other toolkits are installed. Each is optional."""

import argparse
from pathlib import Path

_PEERS = {
    "--moses": "Moses's folder, with scripts/ and bin/ (moses2, lmplz and the rest)",
    "--fast-align": "the folder of fast_align and atools",
    "--eflomal": "the path of eflomal-align",
    "--mgiza": "the folder of mgiza, mkcls and their helpers",
}


def parser_with_peers(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    for flag, help in _PEERS.items():
        parser.add_argument(flag, type=lambda text: Path(text).resolve(), help=help)
    return parser
