"""The same as `span-parser evaluate`."""

import sys

from span_parser.cli.app import main

if __name__ == "__main__":
    main(["evaluate", *sys.argv[1:]])
