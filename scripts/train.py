"""The same as `span-parser train`."""

import sys

from span_parser.cli.app import main

if __name__ == "__main__":
    main(["train", *sys.argv[1:]])
