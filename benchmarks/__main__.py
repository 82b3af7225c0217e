"""Every benchmark in turn, each in a process of its own."""

import os
import platform
import subprocess
import sys

NAMES = (
    "peers",
    "generation",
    "pdfs",
    "typed_pdfs",
    "marking",
    "dressing",
    "copying",
    "scans",
    "students",
    "scale",
    "load",
)

if __name__ == "__main__":
    print(f"{platform.platform()}, Python {platform.python_version()}, {os.cpu_count()} cores")
    for name in sys.argv[1:] or NAMES:
        print(f"\npython -m benchmarks.{name}", flush=True)
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
