"""`python -m benchmarks [NAME] [ITS OPTIONS]`. With no name, it runs `phrases`."""

import pkgutil
import sys
from importlib import import_module
from pathlib import Path

from benchmarks.harness import report, yardstick


def main() -> None:
    modules = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    name = sys.argv.pop(1) if len(sys.argv) > 1 else "phrases"
    if name not in modules or not hasattr(import_module(f"benchmarks.{name}"), "main"):
        names = [m for m in modules if hasattr(import_module(f"benchmarks.{m}"), "main")]
        sys.exit(f"choose a benchmark from {', '.join(n for n in names if n != '__main__')}")
    report("Yardstick", yardstick(), "seconds")
    import_module(f"benchmarks.{name}").main()


if __name__ == "__main__":
    main()
