"""The command `bipers`, which the extension module holds whole."""

import glob
import os
import signal
import sys

from . import _core


def main() -> None:
    """Runs the command line, and ends the process with its status."""
    # Python's own handler would act only once the command is over.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.command(["bipers", *(it for word in sys.argv[1:] for it in _expanded(word))]))


def _expanded(word: str) -> list[str]:
    """The files that a pattern stands for on Windows, whose shells leave that to the program."""
    if os.name != "nt" or not {"*", "?"} & set(word):
        return [word]
    return sorted(glob.glob(word.replace("[", "[[]"))) or [word]


if __name__ == "__main__":
    main()
