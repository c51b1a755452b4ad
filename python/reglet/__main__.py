"""The `reglet` command."""

import signal
import sys

from reglet._native import run_command


def main() -> None:
    # The command handles interrupts itself, and starts this file again after a crash.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    name = "reglet" if sys.argv[0] == __file__ else sys.argv[0]
    sys.exit(run_command([sys.executable, __file__], [name, *sys.argv[1:]]))


if __name__ == "__main__":
    main()
