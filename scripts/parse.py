"""The same as `span-parser parse`."""

import sys

from span_parser.cli.app import main

if __name__ == "__main__":
    main(["parse", *sys.argv[1:]])
