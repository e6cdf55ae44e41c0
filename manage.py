#!/usr/bin/env python
"""Django's management commands, in a checkout. An installed package has `puvtt manage`."""

import sys

from puvtt_site.cli import main

if __name__ == "__main__":
    sys.exit(main(["manage", *sys.argv[1:]]))
